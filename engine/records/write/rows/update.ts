import { isDeepStrictEqual } from "node:util";
import type { Value } from "../../../model/field-type.js";
import type { Field, ManyToManyRelation, ResourceModel } from "../../../model/model.js";
import type { Context, RecordData } from "../../context.js";
import { linkableScope, accessDenied } from "../../plan/access.js";
import { idOnly } from "../../plan/selection.js";
import { readByIds } from "../../read-by-ids.js";
import { type RowUpdate, updateRows } from "./assignments.js";
import { withErrorPath, InvalidWrites } from "../error-path.js";
import { checkCaselessKeys } from "../steps/caseless-keys.js";
import type { Change } from "../changes/changes.js";
import type { Outcome } from "./create.js";
import { type Group, lockCurrent, readWritten } from "../steps/current.js";
import { withBeforeHook } from "../steps/hooks.js";
import { validateRecord } from "../plan/input.js";
import { type LinkChange, writeLinks } from "../steps/links.js";
import { type ReadyWrite, storedValues } from "../plan/plan.js";
import { checkReferences } from "../steps/references.js";
import { stampNow } from "./stamps.js";
import { checkUploads } from "../steps/uploads.js";

/** A write narrowed to what differs from its record. Its `links` are the added ones. */
interface Difference extends ReadyWrite {
  readonly id: Value;
  readonly current: RecordData;
  readonly linkChanges: readonly LinkChange[];
}

/** Links to records that the caller cannot see are not theirs to remove. */
async function linkChangesOf(context: Context, write: ReadyWrite, current: RecordData): Promise<LinkChange[]> {
  const changes: LinkChange[] = [];
  for (const [relation, wanted] of write.links) {
    const scope = linkableScope(context.caller, relation);
    if (!scope)
      throw withErrorPath(write, accessDenied(context.caller, `link to ${relation.target.pluralLabel.toLowerCase()}`));
    const linked = current[relation.idsName] as Value[];
    const seen = scope.rows && (await readByIds(context, idOnly(relation.target), linked, { rows: scope.rows }));
    const [had, kept] = [new Set(seen?.map(({ id }) => id as Value) ?? linked), new Set(wanted)];
    const [added, removed] = [wanted.filter((id) => !had.has(id)), [...had].filter((id) => !kept.has(id))];
    if (added.length + removed.length > 0) changes.push({ relation, id: current.id as Value, added, removed });
  }
  return changes;
}

async function differenceOf(context: Context, write: ReadyWrite, current: RecordData): Promise<Difference> {
  const values = new Map(
    [...write.values].filter(([field, value]) => field.type.secret || !isDeepStrictEqual(value, current[field.name])),
  );
  const linkChanges = await linkChangesOf(context, write, current);
  const links = new Map(linkChanges.map(({ relation, added }) => [relation, added]));
  return { ...write, id: current.id as Value, current, values, links, linkChanges };
}

/** Whether a field that cannot be read is unchanged must not show either. */
function checkFieldRules({ caller }: Context, difference: Difference): void {
  const { resource, values, links, scope } = difference;
  const changes = (member: Field | ManyToManyRelation): boolean =>
    member.kind === "field" ? values.has(member) : links.has(member);
  const forbidden = difference.forbidden.find((member) => changes(member) || !scope.canRead(member));
  if (forbidden) throw withErrorPath(difference, accessDenied(caller, `write ${resource.name}.${forbidden.name}`));
}

function rowUpdateOf(difference: Difference, stamps: readonly [Field, string][]): RowUpdate {
  const { resource, id, links, values } = difference;
  const shows = links.size > 0 || [...values.keys()].some(({ type }) => !type.secret);
  return {
    id: resource.id.type.toStored(id),
    values: new Map([...storedValues(difference), ...(shows ? stamps : [])]),
  };
}

/** One record takes a unique value that another gives up. The database checks row by row, so their order counts. */
function handsOverKey({ indexes }: ResourceModel, differences: readonly Difference[]): boolean {
  return indexes.some(({ unique, fields }) => {
    const moving = unique ? differences.filter(({ values }) => fields.some((field) => values.has(field))) : [];
    const keyOf = (valueOf: (field: Field) => unknown): string => JSON.stringify(fields.map(valueOf)).toLowerCase();
    const givenUp = new Set(moving.map(({ current }) => keyOf(({ name }) => current[name])));
    return moving.some(({ values, current }) =>
      givenUp.has(keyOf((field) => (values.has(field) ? values.get(field) : current[field.name]))),
    );
  });
}

/** A write that changes nothing keeps its record's stamp and version, and leaves no history. */
export async function updateGroup(context: Context, group: Group): Promise<Outcome> {
  const { resource } = group[0];
  const differences: Difference[] = [];
  const invalid = new InvalidWrites();
  for (const [sent, current] of await lockCurrent(context, group)) {
    const asked = await differenceOf(context, sent, current);
    checkFieldRules(context, asked);
    const write = await withBeforeHook(context, sent, current);
    invalid.attempt(write, () => validateRecord(resource, write, current));
    differences.push(write === sent ? asked : await differenceOf(context, write, current));
  }
  invalid.throwIfAny();
  const [first, ...others] = differences.filter(({ values, links }) => values.size + links.size > 0);
  const ids = differences.map(({ id }) => id);
  if (!first) return { ids, changes: [] };
  const changed = [first, ...others] as const;
  await checkReferences(context, changed);
  await checkCaselessKeys(context, resource, changed);
  const attachTo = await checkUploads(context, changed);
  await attachTo?.(changed.map(({ id }) => id));

  const stamps = stampNow(resource.fields, "updated");
  const rows = changed.map((difference) => rowUpdateOf(difference, stamps));
  for (const together of handsOverKey(resource, changed) ? rows.map((row) => [row]) : [rows]) {
    await updateRows(context.db, resource, together);
  }
  const elsewhere = await writeLinks(
    context,
    changed.flatMap(({ linkChanges }) => linkChanges),
  );
  const written = await readWritten(
    context,
    changed,
    changed.map(({ id }) => id),
  );
  const own = changed.map(({ id, current, values }): Change => {
    const secretChanged = [...values.keys()].some(({ type }) => type.secret);
    return { resource, action: "update", id, before: current, after: written.get(id), secretChanged };
  });
  return { ids, changes: [...own, ...elsewhere] };
}
