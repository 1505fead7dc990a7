// What bench/kills.mjs needs of the engine, to prepare and examine a database in its own process.
export { readSettings } from "../../engine/config/read-settings.js";
export { readCatalog } from "../../engine/db/catalog/read-catalog.js";
export { selectTexts } from "../../engine/db/catalog/select-texts.js";
export { openDatabase } from "../../engine/db/drivers/open-database.js";
export { prepareDatabase } from "../../engine/prepare-database.js";
export { VERSIONS } from "./versions.js";
