import { numberFromText } from "../../engine/model/fields/float.js";
import { integerType } from "../../engine/model/fields/integer.js";
import { asText } from "../model/row.js";
import { groupDigits } from "../model/wording.js";
import { NumberBox } from "./parts/number-box.js";
import { numberFromDraft } from "./parts/number-drafts.js";
import type { Widget } from "./widget.js";

export const integer: Widget = {
  Display: ({ value }) => groupDigits(asText(value)),
  Input: NumberBox,
  fromDraft: numberFromDraft((text) => integerType().parse(numberFromText(text))),
  toWords: (value) => groupDigits(asText(value)),
  groupable: true,
  align: "right",
};
