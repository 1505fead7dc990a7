import { parseBigInteger } from "../../engine/model/fields/big-integer.js";
import { integer } from "./integer.js";
import { numberFromDraft } from "./parts/number-drafts.js";
import type { Widget } from "./widget.js";

export const bigInteger: Widget = {
  ...integer,
  fromDraft: numberFromDraft(parseBigInteger),
};
