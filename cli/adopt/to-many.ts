import pluralize from "pluralize";
import type { LiveForeignKey, LiveTable } from "../../engine/db/catalog/catalog.js";
import { isSameTable, tableName } from "../../engine/model/table-ref.js";
import { asCollection } from "./collections.js";
import { stemOf, uniqueKeysOf } from "./columns.js";
import { Code, type Member } from "./declarations.js";
import type { UnfinishedClass, FindTarget, Target } from "./unfinished-class.js";
import { evidenceFor } from "./infer/guess-keys.js";
import { capitalized, type ClassName, identifierOf } from "./names.js";
import { columnsTo, nameFor } from "./shared-relations.js";

export interface JoinTable {
  readonly table: LiveTable;
  readonly keys: readonly [LiveForeignKey, LiveForeignKey];
}

/** Two foreign keys and no data of its own, but for a numbered key. */
export function asJoinTable(table: LiveTable, all: readonly LiveTable[]): JoinTable | undefined {
  const position = ({ columns }: LiveForeignKey): number => table.columns.findIndex(({ name }) => name === columns[0]);
  const [first, second, ...more] = table.foreignKeys.toSorted((a, b) => position(a) - position(b));
  if (!first || !second || more.length > 0) return undefined;
  const pair = [...new Set([...first.columns, ...second.columns])];
  if (pair.length === Math.max(first.columns.length, second.columns.length)) return undefined;
  const others = table.columns.filter(({ name }) => !pair.includes(name));
  const silent = others.every(({ identity }) => identity);
  const isPair = (columns: readonly string[]): boolean =>
    columns.length === pair.length && columns.every((name) => pair.includes(name));
  const keyed = table.primaryKey.length === 0 || uniqueKeysOf(table).some(({ columns }) => isPair(columns));
  const referred = all.some(({ foreignKeys }) => foreignKeys.some((key) => isSameTable(key.table, table)));
  return silent && keyed && !referred ? { table, keys: [first, second] } : undefined;
}

function toMany(name: string, decorator: string, target: ClassName, rest: Partial<Member>): Member {
  const leading = [new Code(`() => ${target.name}`), ...(rest.leading ?? [])];
  return {
    name,
    decorator,
    options: {},
    ...rest,
    leading,
    type: `${target.name}[]`,
    optional: true,
    target: target.name,
  };
}

/** Gives each new class the other side of the relations that point to it. */
export function addHasMany(newClasses: readonly UnfinishedClass[]): void {
  const byName = new Map(newClasses.map((newClass) => [newClass.name, newClass]));
  for (const source of newClasses) {
    const pointers = source.members.filter(({ decorator }) => decorator === "BelongsTo");
    for (const pointer of pointers) {
      const target = byName.get(pointer.target ?? "");
      if (!target) continue;
      const precise = `${source.plural}By${capitalized(pointer.name)}`;
      const alone = target !== source && pointers.filter((other) => other.target === pointer.target).length === 1;
      const collection = asCollection(source.table);
      const plain = collection ? identifierOf(collection.words.join(" "), "list") : source.plural;
      const name = target.names.claim(alone ? [plain, source.plural, precise] : [precise], (wish) => [`${wish}Count`]);
      source.isUnderOwner = collection !== undefined;
      target.members.push(toMany(name, "HasMany", source, { leading: [pointer.name] }));
    }
  }
}

interface Side {
  readonly key: LiveForeignKey;
  readonly target: Target;
}

function claimList(owner: UnfinishedClass, { key, target }: Side): string {
  const columns = columnsTo(target, key);
  const byColumn = pluralize.plural(columns.length > 1 ? nameFor(target, columns) : stemOf(columns[0] ?? "", target));
  return owner.names.claim(target.newClass === owner ? [byColumn] : [target.plural, byColumn], (name) => [
    `${name}Count`,
    `${pluralize.singular(name)}Ids`,
  ]);
}

/** Whether both of its foreign keys point to the keys of classes. */
export const joinsClasses = ({ keys }: JoinTable, findTarget: FindTarget): boolean =>
  keys.every((key) => findTarget(key.table, key.targetColumns));

/** Adds the relation to the new classes at its ends, or says why it cannot. */
export function addManyToMany({ table, keys }: JoinTable, findTarget: FindTarget): string | undefined {
  const sides = keys.flatMap((key): Side | [] => {
    const target = findTarget(key.table, key.targetColumns);
    return target ? { key, target } : [];
  });
  const [near, far] = sides[0]?.target.newClass ? sides : sides.toReversed();
  if (!near || !far)
    return `joins ${tableName(keys[0].table)} and ${tableName(keys[1].table)}, but not by the ids of two classes`;
  const [columns, targetColumns] = [columnsTo(near.target, near.key), columnsTo(far.target, far.key)];
  const options = {
    table: table.name,
    schema: near.key.table.schema === table.schema ? undefined : (table.schema ?? null),
    // Between two adopted classes it goes without saying.
    existing: far.target.newClass ? undefined : true,
    ...(columns.length > 1 ? { columns } : { column: columns[0] }),
    ...(targetColumns.length > 1 ? { targetColumns } : { targetColumn: targetColumns[0] }),
    onDelete: far.key.onDelete === "cascade" ? "clear" : undefined,
  };
  const [owner, other] = [near.target.newClass, far.target.newClass];
  if (!owner) {
    const declaration = `@ManyToMany(() => ${far.target.name}, ${JSON.stringify(options)})`;
    return `joins two classes that exist already; add ${declaration} to ${near.target.name}`;
  }
  for (const key of keys) {
    const reason = evidenceFor(key);
    if (reason) owner.findings.push({ kind: "guess", subject: `${tableName(table)}.${key.name}`, reason });
  }
  const inverse = claimList(owner, far);
  owner.members.push(toMany(inverse, "ManyToMany", far.target, { options }));
  other?.members.push(toMany(claimList(other, near), "ManyToMany", owner, { options: { inverse } }));
  return undefined;
}
