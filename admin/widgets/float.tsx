import { floatType, numberFromText } from "../../engine/model/fields/float.js";
import { integer } from "./integer.js";
import { numberFromDraft } from "./parts/number-drafts.js";
import type { Widget } from "./widget.js";

export const float: Widget = {
  ...integer,
  fromDraft: numberFromDraft((text) => floatType().parse(numberFromText(text))),
};
