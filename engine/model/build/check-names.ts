import type { ResourceModel } from "../model.js";
import { tableName, type TableRef } from "../table-ref.js";
import type { Build, UnfinishedResource } from "./unfinished.js";

const GRAPHQL_NAME = /^(?!__)[A-Za-z_]\w*$/;
// PostgreSQL silently truncates longer names.
const LONGEST_SQL_NAME = 63;
const RESERVED_MEMBERS = ["and", "or", "not", "version", "_can", "_delete"];
const RESERVED_PATHS = ["auth", "batch", "changes", "docs", "files", "health", "history", "meta"];
const RESERVED_QUERIES = ["me", "mySessions", "myTokens", "history", "preferences"];
const SCALARS = ["ID", "String", "Int", "Float", "Boolean", "BigInt", "Decimal", "Date", "DateTime", "JSON"];
const OWN_TYPES = [
  "Query",
  "Mutation",
  "Subscription",
  "PageInfo",
  "SortDirection",
  "SignedInUser",
  "SignIn",
  "SignedInSession",
  "PersonalToken",
  "NewPersonalToken",
  "LoggedChange",
  "LoggedChanges",
  "LoggedUser",
  "WriteAction",
  "BatchOperation",
  "BatchResult",
  "RecordPermissions",
  "StartedUpload",
];
const RESERVED_TYPES = [...OWN_TYPES, ...SCALARS.flatMap((scalar) => [scalar, `${scalar}Comparison`])];
const GENERATED_TYPES = [
  "",
  "Page",
  "Filter",
  "Sort",
  "Create",
  "Update",
  "AsChild",
  "Changed",
  "Group",
  "GroupKey",
  "GroupSort",
  "GroupField",
];

type Claim = (name: string, subject: string) => void;

/** Reports a name that is taken twice, or that Haricot keeps for itself. */
function nameBook(build: Build, what: string, fix: string, reserved: readonly string[] = []): Claim {
  const owners = new Map(reserved.map((name) => [name, "Haricot"]));
  return (name, subject) => {
    const owner = owners.get(name);
    if (owner === undefined) owners.set(name, subject);
    else build.report(subject, `needs the ${what} "${name}", which ${owner} uses already. ${fix}`);
  };
}

function checkSqlName(build: Build, subject: string, name: string): void {
  const bytes = new TextEncoder().encode(name).length;
  if (bytes === 0 || bytes > LONGEST_SQL_NAME || name.includes("\0")) {
    build.report(subject, `is "${name}" in the database. Declare a name of 1 to ${LONGEST_SQL_NAME} bytes.`);
  }
}

function checkMembers(build: Build, { resource, declarations }: UnfinishedResource): void {
  const renameProperty = "Rename the property, and keep its column with { column }.";
  const claimMember = nameBook(build, "name", renameProperty, RESERVED_MEMBERS);
  for (const { name, kind } of declarations) {
    const subject = `${resource.name}.${name}`;
    if (!GRAPHQL_NAME.test(name) || name in Object.prototype) {
      build.report(subject, "cannot be a field's name. Use letters, digits and underscores, and no name of Object's.");
    }
    claimMember(name, subject);
    if (kind === "belongsTo") claimMember(`${name}Id`, subject);
    const isCounted = declarations.some((one) => one.kind === "derived" && one.name === `${name}Count`);
    if ((kind === "hasMany" || kind === "manyToMany") && !isCounted) claimMember(`${name}Count`, subject);
  }
  for (const [idsName, { name }] of resource.idLists) claimMember(idsName, `${resource.name}.${name}`);

  const claimColumn = nameBook(build, "column", "Declare another with { column }.");
  for (const { name, column } of resource.storedFields) {
    checkSqlName(build, `${resource.name}.${name}`, column);
    claimColumn(column.toLowerCase(), `${resource.name}.${name}`);
  }
}

function tablesOf(resource: ResourceModel): [table: TableRef, subject: string][] {
  const links = [...resource.idLists.values()].filter(({ owning }) => owning);
  return [
    [resource.table, resource.name],
    ...links.map(({ link, name }): [TableRef, string] => [link.table, `${resource.name}.${name}`]),
  ];
}

export function checkNames(build: Build): void {
  const claimTable = nameBook(build, "table", "Declare another with { table }.");
  const claimPath = nameBook(build, "path", "Declare another with { plural }.", RESERVED_PATHS);
  const claimQuery = nameBook(build, "GraphQL query", "Rename the class, or declare { plural }.", RESERVED_QUERIES);
  const renameClass = "Rename the class, and keep its table with { table }.";
  const claimType = nameBook(build, "GraphQL type", renameClass, RESERVED_TYPES);

  for (const unfinished of build.byClass.values()) {
    const { resource } = unfinished;
    const { name, singular, plural } = resource;
    if (!GRAPHQL_NAME.test(name) || !GRAPHQL_NAME.test(plural)) {
      build.report(name || "A class", "needs a name, and a plural, of letters, digits and underscores. Rename it.");
    }
    for (const [table, subject] of tablesOf(resource)) {
      checkSqlName(build, subject, table.name);
      if (table.schema !== undefined) checkSqlName(build, `${subject}'s schema`, table.schema);
      if (/^haricot_/i.test(table.name))
        build.report(subject, `has the table "${table.name}". That prefix is kept; choose another.`);
      claimTable(tableName(table), subject);
    }
    claimPath(resource.path, name);
    for (const query of [singular, plural, `${singular}Groups`, `${singular}History`]) claimQuery(query, name);
    for (const suffix of GENERATED_TYPES) claimType(name + suffix, name);
    if (resource.tree) claimType(`${name}TreeComparison`, name);
    checkMembers(build, unfinished);
  }
}
