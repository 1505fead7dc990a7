// What a class says about its table as a whole.
import { snakeCase } from "change-case";
import { tableName } from "../../engine/model/table-ref.js";
import { archiveHint } from "./archive-hint.js";
import { uniqueKeysOf } from "./columns.js";
import type { Adopted, Options } from "./declarations.js";
import { treeHint } from "./tree-hint.js";
import type { UnfinishedClass } from "./unfinished-class.js";
import { idTypeNameOf, keyColumnsOf } from "./key-of.js";
import { usualPlural } from "./names.js";
import { namingFieldsOf } from "./naming-fields.js";
import { WRITES } from "./privileges.js";
import { blocksCreate } from "./secrets.js";
import { isToolTable } from "./tool-tables.js";

const REMARKS = { unmapped: "Not mapped: ", guess: "A guess: ", check: "" };

function accessOf({ table, key, findings, members, allowed }: UnfinishedClass): Options {
  if (table.view || keyColumnsOf(key).length === 0 || isToolTable(table)) return { read: "ADMIN" };
  const blocking =
    members.find(blocksCreate) ??
    table.columns.find(
      ({ name, nullable, identity, generated, default: fallback }) =>
        !(nullable || identity || generated || fallback) &&
        findings.some(({ kind, subject }) => kind === "unmapped" && subject === `${tableName(table)}.${name}`),
    );
  const denied = WRITES.filter((write) => !allowed.includes(write));
  const reasons = [
    denied.length > 0 && `has no ${denied.join(" or ")} rule, since the database's account lacks the privileges`,
    blocking && allowed.includes("create") && `has no create rule, since a new row needs a value for ${blocking.name}`,
  ];
  for (const reason of reasons) if (reason) findings.push({ kind: "check", subject: tableName(table), reason });
  const offered = allowed.filter((write) => !blocking || write !== "create");
  if (offered.length === WRITES.length) return { read: "ADMIN", write: "ADMIN", delete: "ADMIN" };
  return Object.fromEntries(["read", ...offered].map((action) => [action, "ADMIN"]));
}

function reportKeys({ table, findings, fieldNames }: UnfinishedClass): void {
  for (const { name, unique, special, columns } of table.indexes) {
    if (!unique || (!special && (columns.length === 1 || columns.every((column) => fieldNames.has(column))))) continue;
    const reason = "is a unique key that a class cannot declare; the database still enforces it";
    findings.push({ kind: "unmapped", subject: `${tableName(table)}.${name}`, reason });
  }
}

/** The option `key`, which names a relation as such. */
function keyOptionOf({ key, fieldNames, members }: UnfinishedClass): string[] | undefined {
  if (!("parts" in key) || key.parts.length === 0) return undefined;
  return key.parts.map((column) => {
    const name = fieldNames.get(column.name) ?? column.name;
    return members.find((member) => member.target !== undefined && `${member.name}Id` === name)?.name ?? name;
  });
}

export function finish(newClass: UnfinishedClass): Adopted {
  const { name, plural, table, members, fieldNames, findings, keyless, isUnderOwner } = newClass;
  if (keyless) findings.unshift({ kind: "check", subject: tableName(table), reason: keyless });
  reportKeys(newClass);
  const { title, searched } = namingFieldsOf(newClass);
  const unique = uniqueKeysOf(table)
    .filter(({ columns }) => columns.length > 1 && columns.every((column) => fieldNames.has(column)))
    .filter(
      ({ columns }) =>
        columns.join() !==
        keyColumnsOf(newClass.key)
          .map((part) => part.name)
          .join(),
    )
    .map(({ columns }) => columns.map((column) => fieldNames.get(column)));

  const options = {
    schema: table.schema,
    table: table.name === snakeCase(name) ? undefined : table.name,
    existing: true,
    view: table.view || undefined,
    keyless: keyless === undefined ? undefined : true,
    key: keyOptionOf(newClass),
    plural: plural === usualPlural(name) ? undefined : plural,
    label: /[^\p{ASCII}]/u.test(table.name) ? table.name : undefined,
    description: table.comment || undefined,
    title,
    menu: isToolTable(table) || isUnderOwner ? false : undefined,
    unique: unique.length > 0 ? unique : undefined,
    access: accessOf(newClass),
  };
  return {
    name,
    table: tableName(table),
    options,
    idType: "parts" in newClass.key ? idTypeNameOf(newClass.key, newClass.sample) : undefined,
    members: members.map((member) =>
      searched.includes(member) ? { ...member, options: { ...member.options, search: true } } : member,
    ),
    remarks: [
      ...findings.map(({ kind, subject, reason }) => `${REMARKS[kind]}${subject} ${reason}.`),
      ...archiveHint(newClass),
      ...treeHint(newClass),
    ],
  };
}
