import { asText } from "../model/row.js";
import { BytesInput, sizeOf, StoredBytes } from "./parts/stored-bytes.js";
import type { Widget } from "./widget.js";

/** A file that is kept in its table. The draft is its base64. */
export const binary: Widget = {
  Display: ({ member, value, compact }) =>
    compact ? sizeOf(asText(value)) : <StoredBytes base64={asText(value)} label={member.label} />,
  Input: BytesInput,
  toWords: (value) => sizeOf(asText(value)),
  bulky: true,
  tall: true,
  wide: true,
};
