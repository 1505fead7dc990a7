import { snakeCase } from "change-case";
import type { LiveColumn, LiveForeignKey, LiveIndex, LiveTable } from "../../engine/db/catalog/catalog.js";
import { ownsColumn } from "../../engine/db/migrations/ownership.js";
import { tableName } from "../../engine/model/table-ref.js";
import { asCollection } from "./collections.js";
import { Code, type Finding, type Member, type Options } from "./declarations.js";
import type { UnfinishedClass, FindTarget, Target } from "./unfinished-class.js";
import { fieldOf, fillingGuessOf, fillingOf } from "./field-of.js";
import { evidenceFor } from "./infer/guess-keys.js";
import { type KeyColumn, keyColumnsOf } from "./key-of.js";
import { lockVersionIn } from "./lock-version.js";
import { identifierOf, isTooLong, LONGEST_NAME_BYTES } from "./names.js";
import { closeSecret } from "./secrets.js";
import { addSharedRelations } from "./shared-relations.js";
import { asStamp } from "./stamps.js";

export function uniqueKeysOf({ indexes, primaryKey }: LiveTable): LiveIndex[] {
  const primary = { name: "primary", columns: primaryKey, unique: true, lowered: [], special: false };
  return [...indexes, primary].filter(({ unique, special, columns }) => unique && !special && columns.length > 0);
}

const NUMBERING = ["no", "nr", "num", "number", "code", "key"];

/** `customer` for `customer_id`, for `id_customer`, and for `customer_no` where the key is `no` or `cust_number`. */
export function stemOf(column: string, { keyColumns, name }: Target): string {
  const words = snakeCase(identifierOf(column, name.toLowerCase())).split("_");
  const marks = ["id", "fk", ...keyColumns.map((key) => snakeCase(key))];
  const isNumbered =
    words.length > 1 && keyColumns.some((key) => NUMBERING.includes(snakeCase(key).split("_").at(-1) ?? ""));
  const stem = [...marks, ...(isNumbered ? NUMBERING : [])].includes(words.at(-1) ?? "")
    ? words.slice(0, -1)
    : words.slice(marks.includes(words[0] ?? "") ? 1 : 0);
  // Some schemas run their words together, as in `billtoaddressid`.
  const isRunOn = words.length === 1 && keyColumns.every((key) => /^[a-z]+id$/i.test(key));
  return identifierOf(stem.join("_").replace(isRunOn ? /(?<=...)id$/ : "", "") || name, "other");
}

function report(
  { table, findings }: UnfinishedClass,
  kind: Finding["kind"],
  { name }: LiveColumn,
  reason: string,
): undefined {
  findings.push({ kind, subject: `${tableName(table)}.${name}`, reason });
}

/** The one column of a key that is declared with `key`. */
const solePartOf = ({ key }: UnfinishedClass): LiveColumn | undefined =>
  "parts" in key && key.parts.length === 1 ? key.parts[0] : undefined;

/** A column that stands in for the key may allow the null that it never holds. */
const isOptional = ({ key }: UnfinishedClass, column: LiveColumn): boolean =>
  column.nullable && !keyColumnsOf(key).includes(column);

function commonOptions(newClass: UnfinishedClass, column: LiveColumn, usualColumn: string): Options {
  const { table } = newClass;
  const isUnique =
    column !== solePartOf(newClass) &&
    uniqueKeysOf(table).some(({ columns }) => columns.length === 1 && columns[0] === column.name);
  return {
    column: column.name === usualColumn ? undefined : column.name,
    // Where the field's name has lost letters of the column's, the label keeps them.
    label: /[^\p{ASCII}]/u.test(column.name) ? column.name : undefined,
    optional: isOptional(newClass, column) || undefined,
    unique: isUnique || undefined,
    description: (!ownsColumn(column) && column.comment) || undefined,
  };
}

function addId(newClass: UnfinishedClass, { column, options, guess }: KeyColumn): void {
  if (guess) report(newClass, "check", column, guess);
  newClass.fieldNames.set(column.name, "id");
  newClass.members.push({
    name: "id",
    decorator: "Id",
    options: { column: column.name === "id" ? undefined : column.name, ...options },
    type: options.type === undefined ? "number" : "string",
    optional: false,
  });
}

/** The column's foreign key: of several, the first that points to a class. */
function pointerOf(
  { table }: UnfinishedClass,
  column: LiveColumn | undefined,
  findTarget: FindTarget,
): { key?: LiveForeignKey; target?: Target } {
  const pointers = table.foreignKeys
    .filter(({ columns }) => columns.length === 1 && columns[0] === column?.name)
    .map((key) => ({ key, target: findTarget(key.table, key.targetColumns) }));
  return pointers.find(({ target }) => target) ?? pointers[0] ?? {};
}

/** Two tables can have keys that point to each other, and then neither can take its ids from the other. */
function isOwnAncestor(newClass: UnfinishedClass, findTarget: FindTarget): boolean {
  const parentOf = (one: UnfinishedClass): UnfinishedClass | undefined =>
    pointerOf(one, solePartOf(one), findTarget).target?.newClass;
  const ancestors = new Set<UnfinishedClass>();
  for (let next = parentOf(newClass); next && !ancestors.has(next); next = parentOf(next)) ancestors.add(next);
  return ancestors.has(newClass);
}

/** Adds the foreign key that it stands for to `served`. */
function relationOf(
  newClass: UnfinishedClass,
  column: LiveColumn,
  findTarget: FindTarget,
  served: LiveForeignKey[],
): Member | undefined {
  const { key, target } = pointerOf(newClass, column, findTarget);
  if (!key || (column === solePartOf(newClass) && isOwnAncestor(newClass, findTarget))) return undefined;
  if (!target) {
    const reason = `is a plain field, since ${tableName(key.table)}.${key.targetColumns[0]}, which it points to, is no class's id`;
    return report(newClass, "check", column, reason);
  }
  served.push(key);
  const evidence = evidenceFor(key);
  if (evidence) report(newClass, "guess", column, evidence);
  const name = newClass.names.claim([stemOf(column.name, target)], (stem) => [`${stem}Id`]);
  const usable = key.onDelete === "cascade" || (key.onDelete === "clear" && isOptional(newClass, column));
  const isOwner = !usable && keyColumnsOf(newClass.key).length > 0 && asCollection(newClass.table) !== undefined;
  if (isOwner)
    report(
      newClass,
      "check",
      column,
      `seems to name the owner of a collection, so these rows are deleted with their ${target.name}`,
    );
  const traits = newClass.sample.traitsOf(column);
  const guess = fillingGuessOf(column, traits);
  if (guess) report(newClass, "check", column, guess);
  newClass.fieldNames.set(column.name, `${name}Id`);
  return {
    name,
    decorator: "BelongsTo",
    leading: [new Code(`() => ${target.name}`)],
    options: {
      ...commonOptions(newClass, column, `${snakeCase(name)}_id`),
      ...fillingOf(column, traits),
      onDelete: isOwner ? "cascade" : usable ? key.onDelete : undefined,
    },
    type: target.name,
    optional: isOptional(newClass, column),
    target: target.name,
  };
}

function valueOf(newClass: UnfinishedClass, column: LiveColumn): Member {
  const keys = uniqueKeysOf(newClass.table).filter(({ columns }) => columns.includes(column.name));
  const traits = newClass.sample.traitsOf(column);
  const { fieldType, ...declared } = fieldOf({
    column,
    traits,
    indexed: keys.length > 0,
    // On MySQL the column's collation ignores case by itself.
    ignoreCase: /(^|\.)citext$/.test(column.sqlType) || keys.some(({ lowered }) => lowered.includes(column.name)),
  });
  const guess = fillingGuessOf(column, traits, fieldType);
  if (guess) report(newClass, "check", column, guess);

  const name = newClass.names.claim([identifierOf(column.name, "field")]);
  const options = {
    ...commonOptions(newClass, column, snakeCase(name)),
    ...declared.options,
    ...fillingOf(column, traits, fieldType),
    ...(!fieldType.sortable && { unique: undefined }),
  };
  const member = { ...declared, name, options, optional: isOptional(newClass, column) };
  const closed = closeSecret(newClass.table, column, newClass.sample, member);
  if (closed) report(newClass, "check", column, closed.reason);
  else if (fieldType.sortable) newClass.fieldNames.set(column.name, name);
  const stamp = asStamp(newClass, column, member);
  if (stamp?.reason) report(newClass, "check", column, stamp.reason);
  return (closed ?? stamp)?.member ?? member;
}

function versionOf(newClass: UnfinishedClass, column: LiveColumn): Member | undefined {
  const own = keyColumnsOf(newClass.key).includes(column) ? undefined : lockVersionIn(newClass.table, column);
  if (!own) return undefined;
  const reason =
    "is taken for Hibernate's @Version, which each write raises; if it is other data, declare it as a plain field";
  report(newClass, "check", column, reason);
  const name = newClass.names.claim(["lockVersion"]);
  const options = { ...commonOptions(newClass, column, snakeCase(name)), ...own };
  return {
    name,
    decorator: "LockVersion",
    options,
    type: own.type === "timestamp" ? "Date" : "number",
    optional: column.nullable,
  };
}

/** The key, and then a field or a belongs-to relation for each column that can have one. */
export function addColumns(newClass: UnfinishedClass, findTarget: FindTarget): void {
  const { key, table } = newClass;
  const own = keyColumnsOf(key);
  const seen = new Set(own.map(({ name }) => name.toLowerCase()));
  const served: LiveForeignKey[] = [];
  const add = (column: LiveColumn): void =>
    void newClass.members.push(
      relationOf(newClass, column, findTarget, served) ?? versionOf(newClass, column) ?? valueOf(newClass, column),
    );
  if ("parts" in key) own.forEach(add);
  else addId(newClass, key);
  for (const column of table.columns.filter((other) => !own.includes(other))) {
    if (isTooLong(column.name)) report(newClass, "unmapped", column, `has a name of over ${LONGEST_NAME_BYTES} bytes`);
    else if (seen.has(column.name.toLowerCase()))
      report(newClass, "unmapped", column, "differs from another column in letter case only");
    else {
      seen.add(column.name.toLowerCase());
      add(column);
    }
  }
  addSharedRelations(newClass, findTarget, served);
}
