import { VERSIONS } from "../versions.js";

export default VERSIONS[process.env.VERSION === "old" ? "old" : "new"];
