// The JSON type of MySQL 8 turns a whole number past 64 bits into a double. MariaDB does not, so the server is asked.
import { sql } from "../../../db/sql.js";
import { exactNumbersIn } from "../../../model/exact-json.js";
import { INEXACT } from "../../../model/fields/json-digits.js";
import { invalidInput } from "../../../model/message.js";
import type { Field } from "../../../model/model.js";
import type { Context } from "../../context.js";
import { withErrorPath } from "../error-path.js";
import type { ReadyWrite } from "../plan/plan.js";
import type { BeforeStep } from "./step.js";

const PAST_64_BITS = String(2n ** 64n + 1n);

const isPast64Bits = ({ text }: { readonly text: string }): boolean =>
  /^-?\d+$/.test(text) && (BigInt(text) >= 2n ** 64n || BigInt(text) < -(2n ** 63n));

const isJson = ({ type }: Field): boolean => type.column.kind === "json";

function fieldAtRisk({ db }: Context, { values }: ReadyWrite): Field | undefined {
  if (db.dialect.name !== "mysql") return undefined;
  return [...values].find(([field, value]) => isJson(field) && exactNumbersIn(value).some(isPast64Bits))?.[0];
}

export const CHECK_JSON_WHOLES: BeforeStep = {
  stage: "before",
  covers: ({ fields }, action) => action !== "delete" && fields.some(isJson),
  async run(context, group) {
    const write = group.find((one) => fieldAtRisk(context, one));
    const field = write && fieldAtRisk(context, write);
    if (!field) return;
    const [[kept] = []] = await context.db.query(
      sql`select cast(json_extract(concat(${`[${PAST_64_BITS}]`}), '$[0]') as char) as c0`,
    );
    if (kept !== PAST_64_BITS) throw withErrorPath(write, invalidInput({ [field.name]: INEXACT }));
  },
  toSql: (context, write) => (fieldAtRisk(context, write) ? undefined : {}),
};
