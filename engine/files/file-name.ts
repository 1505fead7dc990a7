export { safeName } from "../model/file-name.js";
