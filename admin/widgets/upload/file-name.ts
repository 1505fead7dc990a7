import type { JsonValue } from "../../../engine/model/field-type.js";
import { parseAddress } from "../../../engine/model/fields/file-address.js";
import { asText } from "../../model/row.js";

export const nameOf = (value: JsonValue): string => parseAddress(value)?.name ?? asText(value);
