import { VERSIONS } from "../versions.js";

export default VERSIONS[(process.env.VERSION ?? "new") as keyof typeof VERSIONS];
