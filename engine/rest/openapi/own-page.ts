// Describes what `readOwnPage` takes and gives.
import type { Json } from "../../http/feature.js";
import { LIMITS } from "../../model/limits.js";
import { INTEGER, listOf, orNull, shape, TEXT } from "./json-schema.js";
import { inQuery, use } from "./operation.js";

const LIMIT = { ...INTEGER, minimum: 1, maximum: LIMITS.historyPageSize };

export const PAGING = [inQuery("limit", `${LIMITS.defaultPageSize} by default.`, LIMIT), ...use("after")];

export const pageOf = (item: Json): Json => shape({ data: listOf(item), next: orNull(TEXT) });
