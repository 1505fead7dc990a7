import { decimalType } from "../../engine/model/fields/decimal.js";
import { integer } from "./integer.js";
import { numberFromDraft } from "./parts/number-drafts.js";
import type { Widget } from "./widget.js";

export const decimal: Widget = {
  ...integer,
  fromDraft: numberFromDraft((text, { rules }) => decimalType({ scale: Number(rules.scale ?? 0) }).parse(text)),
};
