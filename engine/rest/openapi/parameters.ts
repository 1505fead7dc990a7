import type { Json } from "../../http/feature.js";
import { LIMITS } from "../../model/limits.js";
import type { ResourceModel } from "../../model/model.js";
import { WEEKDAYS } from "../../model/periods.js";
import { AGGREGATES } from "../../records/groups.js";
import { FLAG, INTEGER, oneOf, TEXT } from "./json-schema.js";
import { inQuery } from "./operation.js";

const header = (name: string, description: string): Json => ({ name, in: "header", description, schema: TEXT });

const LIMIT = { ...INTEGER, minimum: 1, maximum: LIMITS.pageSize };
const SHARED = [
  inQuery(
    "filter",
    'As JSON, `{"qty":{"gte":500}}`, or in brackets, `filter[qty][gte]=500`. Operators: eq ne lt lte gt gte in nin contains startsWith isNull, joined by and, or, not.',
  ),
  inQuery("q", "Words that must all stand in the search fields."),
  inQuery("sort", "Fields, with `-` for descending: `-price,owner.name`."),
  inQuery("limit", `${LIMITS.defaultPageSize} records by default.`, LIMIT),
  inQuery("offset", "How many to skip.", { ...INTEGER, minimum: 0, maximum: LIMITS.offset }),
  inQuery("after", "The `next` of the page before."),
  inQuery("count", "Adds `total`.", FLAG),
  inQuery("include", "Relations to read too: `owner,items.owner`. A list takes options: `include[items][limit]=3`."),
  inQuery("fields", "Only these fields, and the id: `name,owner.name`. `*` stands for all."),
  inQuery(
    "by",
    "The fields to group by, also of a related record: `customer.country`. A date or timestamp takes a period: `issuedOn:month`, or day, week, quarter, year. Its key is then the period's first day.",
  ),
  inQuery("timeZone", "In which a timestamp's periods begin: `Europe/Berlin` or `+05:30`. UTC by default."),
  inQuery("weekStart", "Monday by default.", oneOf(...WEEKDAYS)),
  inQuery("withFilter", "Adds to each group the `filter` that leads to its records.", FLAG),
  ...AGGREGATES.map((aggregate) => inQuery(aggregate, `The fields to give the ${aggregate} of.`)),
  header("If-Match", "Writes only if the record still has this ETag; 412 otherwise."),
  header("Idempotency-Key", "A repeat of the request with this key, within 24 hours, gets the first answer."),
  header("If-None-Match", "Gives 304 if the record still has this ETag."),
];

const ARCHIVED = inQuery(
  "archived",
  "`true` gives the archived records, and `all` both kinds. The active ones by default.",
  {
    ...TEXT,
    enum: ["false", "true", "all"],
  },
);

export const archivedParameter = ({ archive }: Pick<ResourceModel, "archive">): Json[] => (archive ? [ARCHIVED] : []);

/** The parameters that many operations share. */
export const PARAMETERS: Json = Object.fromEntries(SHARED.map((one) => [String(one.name), one]));
