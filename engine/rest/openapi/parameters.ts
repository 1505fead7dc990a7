import type { Json } from "../../http/feature.js";
import { LIMITS } from "../../model/limits.js";
import { AGGREGATES } from "../../records/groups.js";
import { FLAG, TEXT } from "./json-schema.js";
import { inQuery } from "./operation.js";

const query = (name: string, description: string, schema?: Json): [string, Json] => [
  name,
  inQuery(name, description, schema),
];
const header = (name: string, description: string): [string, Json] => [
  name,
  { name, in: "header", description, schema: TEXT },
];

/** The parameters that many operations share. */
export const PARAMETERS: Json = Object.fromEntries([
  query(
    "filter",
    'As JSON, `{"qty":{"gte":500}}`, or in brackets, `filter[qty][gte]=500`. Operators: eq ne lt lte gt gte in nin contains startsWith isNull, joined by and, or, not.',
  ),
  query("q", "Words that must all stand in the search fields."),
  query("sort", "Fields, with `-` for descending: `-price,owner.name`."),
  query("limit", `${LIMITS.defaultPageSize} records by default.`, {
    type: "integer",
    minimum: 1,
    maximum: LIMITS.pageSize,
  }),
  query("offset", "How many to skip.", { type: "integer", minimum: 0, maximum: LIMITS.offset }),
  query("after", "The `next` of the page before."),
  query("count", "Adds `total`.", FLAG),
  query("include", "Relations to read too: `owner,items.owner`. A list takes options: `include[items][limit]=3`."),
  query("fields", "Only these fields, and the id: `name,owner.name`. `*` stands for all."),
  query("by", "The fields to group by."),
  ...AGGREGATES.map((aggregate) => query(aggregate, `The fields to give the ${aggregate} of.`)),
  header("If-Match", "Writes only if the record still has this ETag; 412 otherwise."),
  header("Idempotency-Key", "A repeat of the request with this key, within 24 hours, gets the first answer."),
  header("If-None-Match", "Gives 304 if the record still has this ETag."),
]);
