import { join, raw, sql } from "../../../db/sql.js";
import type { Value } from "../../../model/field-type.js";
import type { Field, ResourceModel } from "../../../model/model.js";
import { whereAll } from "../../sql/where.js";
import { type ReadyWrite, storedValues } from "../plan/plan.js";
import { CURRENT, type RowWriter } from "../steps/step.js";
import { type RowUpdate, setClause, updateRows } from "./assignments.js";
import { raiseVersion, raiseVersions } from "./lock-version.js";
import { stampNow } from "./stamps.js";

/** A new secret alone leaves the stamp as it is, since the stamp would tell of it. */
function rowUpdateOf(write: ReadyWrite, stamps: readonly [Field, string][]): RowUpdate {
  const { resource, id, links, values } = write;
  const shows = links.size > 0 || [...values.keys()].some(({ type }) => !type.secret);
  // A composite foreign key can have columns of the record's own key.
  const stored = [...storedValues(write)].filter(([field]) => !resource.key.has(field));
  return { id: resource.key.toText(id as Value), values: new Map([...stored, ...(shows ? stamps : [])]) };
}

/** One record takes a unique value that another gives up. The database checks row by row, so their order counts. */
function handsOverKey({ indexes }: ResourceModel, writes: readonly ReadyWrite[]): boolean {
  return indexes.some(({ unique, fields }) => {
    const moving = unique ? writes.filter(({ values }) => fields.some((field) => values.has(field))) : [];
    const keyOf = (valueOf: (field: Field) => unknown): string => JSON.stringify(fields.map(valueOf)).toLowerCase();
    const givenUp = new Set(moving.map(({ current }) => keyOf(({ name }) => current?.[name])));
    return moving.some(({ values, current }) =>
      givenUp.has(keyOf((field) => (values.has(field) ? values.get(field) : current?.[field.name]))),
    );
  });
}

const ownsChangedLinks = (write?: ReadyWrite): boolean => [...(write?.links.keys() ?? [])].some(({ owning }) => owning);

export const UPDATE: RowWriter = {
  async run({ db }, group) {
    const { resource } = group[0];
    const written = group.filter(({ values, links }) => values.size + links.size > 0);
    const stamps = stampNow(resource.fields, "updated");
    const rows = written.map((write) => rowUpdateOf(write, stamps));
    for (const together of handsOverKey(resource, written) ? rows.map((row) => [row]) : [rows]) {
      await updateRows(db, resource, together);
    }
    const relinked = rows.filter(({ values }, place) => values.size === 0 && ownsChangedLinks(written[place]));
    await raiseVersions(
      db,
      resource,
      relinked.map(({ id }) => id),
    );
    return { ids: group.map(({ id }) => id as Value), written, changes: [] };
  },
  toSql: (write) => (builder, alias, onlyIf) => {
    const { resource } = write;
    const { values } = rowUpdateOf(write, stampNow(resource.fields, "updated"));
    const where = whereAll(raw(builder.id(resource, alias).equals(builder.id(resource, CURRENT))), ...onlyIf);
    const assignments = join([setClause(builder.dialect, values), ...raiseVersion(builder.dialect, resource, alias)]);
    return sql`update ${builder.table(resource, alias)} set ${assignments} from ${raw(CURRENT)}${where}`;
  },
};
