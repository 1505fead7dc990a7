// One script for all of them, so that a list fetches it once.
export { BulkButtons } from "./bulk-buttons.js";
export { FormButtons, RecordButtons } from "./record-buttons.js";
export { ResourceButtons } from "./resource-buttons.js";
