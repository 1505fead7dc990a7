import { integer } from "./integer.js";
import { numberFromDraft } from "./parts/number-drafts.js";
import type { Widget } from "./widget.js";

/** The digits are sent as they were typed, since the column may keep a zero at the end. */
export const numeric: Widget = { ...integer, fromDraft: numberFromDraft((text) => text) };
