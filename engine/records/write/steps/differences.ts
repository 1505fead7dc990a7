// What an update changes. A value that is sent back as it was read is neither checked nor written.
import { isDeepStrictEqual } from "node:util";
import { join, sql } from "../../../db/sql.js";
import { InvalidValue, type Value } from "../../../model/field-type.js";
import { withStoredDigits } from "../../../model/fields/json-digits.js";
import { invalidInput, messageOf } from "../../../model/message.js";
import type { Field, ManyToManyRelation } from "../../../model/model.js";
import type { Context } from "../../context.js";
import { writeDenied } from "../../plan/access.js";
import { idOnly } from "../../plan/selection.js";
import { readByIds } from "../../read-by-ids.js";
import { withErrorPath } from "../error-path.js";
import { type ReadyWrite, storedValues } from "../plan/plan.js";
import { requireLinkable } from "./references.js";
import { type BeforeStep, CURRENT } from "./step.js";

function withDigitsKept(write: ReadyWrite, { name, type }: Field, value: Value | null): Value | null {
  if (value === null || type.column.kind !== "json" || write.logged) return value;
  try {
    return withStoredDigits(value, (write.current?.[name] ?? null) as Value | null);
  } catch (error) {
    throw error instanceof InvalidValue ? withErrorPath(write, invalidInput({ [name]: messageOf(error) })) : error;
  }
}

function changedValues(write: ReadyWrite): ReadyWrite["values"] {
  const { values, unseen, current = {} } = write;
  const isChange = ([field, value]: readonly [Field, Value | null]): boolean =>
    field.type.secret || unseen?.includes(field) || !isDeepStrictEqual(value, current[field.name]);
  return new Map(
    [...values].map(([field, value]) => [field, withDigitsKept(write, field, value)] as const).filter(isChange),
  );
}

/** Links to records that the caller cannot see are not theirs to remove. */
async function differenceOf(context: Context, write: ReadyWrite): Promise<ReadyWrite> {
  const { current = {} } = write;
  const values = changedValues(write);
  const [links, unlinks] = [new Map<ManyToManyRelation, Value[]>(), new Map<ManyToManyRelation, Value[]>()];
  for (const [relation, wanted] of write.links) {
    const { rows } = requireLinkable(context.caller, write, { relation });
    const linked = current[relation.idsName] as Value[];
    const seen = rows && (await readByIds(context, idOnly(relation.target), linked, { rows }));
    const [had, kept] = [new Set(seen?.map(({ id }) => id as Value) ?? linked), new Set(wanted)];
    const [added, removed] = [wanted.filter((id) => !had.has(id)), [...had].filter((id) => !kept.has(id))];
    if (added.length + removed.length === 0) continue;
    links.set(relation, added);
    unlinks.set(relation, removed);
  }
  return { ...write, values, links, unlinks };
}

export async function changesNothing(context: Context, write: ReadyWrite): Promise<boolean> {
  if (write.action !== "update" || changedValues(write).size > 0) return false;
  return (await differenceOf(context, write)).links.size === 0;
}

/** It comes before the hook, to whose values no field rule applies. */
export const CHECK_FIELD_RULES: BeforeStep = {
  stage: "before",
  covers: (_resource, action) => action === "update",
  async run(context, group) {
    const { caller } = context;
    for (const write of group) {
      for (const relation of write.links.keys()) requireLinkable(caller, write, { relation });
      if (write.forbidden.length === 0) continue;
      const { resource, values, links, scope } = await differenceOf(context, write);
      const changes = (member: Field | ManyToManyRelation): boolean =>
        member.kind === "field" ? values.has(member) : links.has(member);
      // Whether a field that cannot be read is unchanged must not show either.
      const forbidden = write.forbidden.find((member) => changes(member) || !scope.canRead(member));
      if (forbidden) throw withErrorPath(write, writeDenied(caller, resource, forbidden));
    }
  },
  toSql: (_context, { forbidden }) => (forbidden.length === 0 ? {} : undefined),
};

/** Narrows each write to what differs from its record. One that changes nothing keeps its stamp and its version. */
export const KEEP_DIFFERENCES: BeforeStep = {
  stage: "before",
  covers: (_resource, action) => action === "update",
  async run(context, group) {
    const differences: ReadyWrite[] = [];
    for (const write of group) differences.push(await differenceOf(context, write));
    return differences;
  },
  toSql(_context, write) {
    const fields = [...write.values.keys()];
    if (fields.length === 0 || write.links.size > 0 || fields.some(({ type }) => type.secret)) return undefined;
    // A time that the clocks skipped is read as another, which is stored differently.
    if ([...write.values].some(([{ type }, value]) => value !== null && type.comparisons?.("eq", value)))
      return undefined;
    if (write.hasStoredValues || write.unseen?.length) return undefined;
    return {
      onlyIf: (builder) => {
        const differences = [...storedValues(write)].map(([field, text]) =>
          builder.dialect.differs(builder.column(CURRENT, field), text, field.type.column),
        );
        // SQL would take a value that was read with a loss, and sent back, for a change.
        const exact = fields.map((field) =>
          builder.dialect.isReadExactly(builder.column(CURRENT, field), field.type.column),
        );
        return [sql`(${join(differences, " or ")})`, ...exact];
      },
    };
  },
};
