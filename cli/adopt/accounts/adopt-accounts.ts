// Adopts a database along with its accounts, in place of those of the project's template.
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import type { LiveTable } from "../../../engine/db/catalog/catalog.js";
import { findTable } from "../../../engine/db/catalog/own-schema.js";
import type { Executor } from "../../../engine/db/database.js";
import { ownsTable } from "../../../engine/db/migrations/ownership.js";
import { wantedTables } from "../../../engine/db/migrations/wanted-tables.js";
import type { Model } from "../../../engine/model/model.js";
import { tableId, tableName } from "../../../engine/model/table-ref.js";
import { type Adopted, Code, type Finding, type Member } from "../declarations.js";
import { type ClassName, fileNameOf } from "../names.js";
import { codeOf, type Project } from "../project.js";
import type { Scope } from "../scope.js";
import type { Ground, Survey } from "../survey.js";
import { type Declared, declareAccounts, roleTableOf } from "./declare.js";
import { type Declaration, hasTemplateAccounts, withAccounts, withoutRoleClass } from "./edit-index.js";
import { fitsItsTable, type Move, movesOf, tablesOf, withMove } from "./make-way.js";
import { classFor } from "./members.js";
import { type AccountTables, recogniseAccounts } from "./recognise.js";
import { withAccountKeys } from "./reshape.js";
import { readUntouched, type TemplateClass } from "./template.js";
import { type ReadValues, valueReader } from "./values.js";

interface Request {
  readonly db: Executor;
  readonly model: Model;
  readonly project: Project;
  readonly folder: string;
  readonly scope: Scope;
  readonly survey: (ground: Ground) => Promise<Survey>;
}

/** A change to a file of the template. Without `after`, it is removed. */
export interface Edit {
  readonly name: string;
  readonly before: string;
  readonly after?: string;
  readonly reason: string;
}

/** What the user would have to write, since adopt may not. */
export interface Advice {
  readonly table: string;
  readonly reason: string;
  readonly classes: readonly Adopted[];
  readonly declaration: Declaration;
}

export interface WithAccounts {
  readonly survey: Survey;
  readonly index: string;
  /** The text of the template's classes that the survey's take the place of, by name. */
  readonly replaced: ReadonlyMap<string, string>;
  readonly edits: readonly Edit[];
  /** Where the accounts that will sign in are, and their roles. */
  readonly accounts?: string;
  readonly advice?: Advice;
}

interface Work extends Request {
  readonly read: ReadValues;
  readonly untouched: ReadonlyMap<TemplateClass, string>;
}

const tablesIn = ({ users, ways }: AccountTables): LiveTable[] => [
  ...new Set([users, ...ways.flatMap(({ steps }) => steps.flatMap(({ table, target }) => [table, target]))]),
];

/** The classes that hold the application's accounts and roles now. */
const accountClasses = ({ accounts }: Model): string[] =>
  accounts ? [accounts.users.name, ...accounts.roleSources.map(({ holder }) => holder.name)] : [];

/** Those of the application's classes whose tables are moved. Only tables that adopt is taking make them move. */
function movesAmong({ scope, model, untouched }: Work, owners: readonly TemplateClass[]): Move[] {
  const moves = movesOf(
    scope.catalog,
    model,
    owners.filter((owner) => untouched.has(owner) && tablesOf(model, owner).length > 0),
  );
  return moves.filter(({ from }) => scope.tables.some((table) => table === findTable(scope.catalog, { name: from })));
}

function editsFor({ untouched }: Work, moves: readonly Move[]): Edit[] {
  return [...untouched].flatMap(([owner, before]): Edit | [] => {
    const own = moves.filter((move) => move.owner === owner);
    const reason = own
      .map(({ from, to }) => `uses the table ${to}, since ${from} is another application's`)
      .join(", and ");
    return own.length === 0 ? [] : { name: fileNameOf(owner), before, after: own.reduce(withMove, before), reason };
  });
}

async function isRoleUsed({ project, folder }: Work): Promise<boolean> {
  const others = [...new Set(project.files.values())].filter((file) => !["user.ts", "role.ts"].includes(file));
  const sources = await Promise.all(others.map((file) => readFile(join(folder, file), "utf8")));
  return [withoutRoleClass(project.index), ...sources].some((source) => /\bRole\b/.test(codeOf(source)));
}

/** Why the template's User and Role must stay as they are, if they must. */
async function obstacleOf(work: Work, found: AccountTables): Promise<string | undefined> {
  const { model, project, scope, untouched } = work;
  if (!model.accounts) return "defineApp has no accounts";
  const edited = (["User", "Role"] as const).filter((name) => !untouched.has(name)).map(fileNameOf);
  if (!hasTemplateAccounts(project.index)) edited.push("index.ts");
  if (edited.length > 0)
    return `${edited.join(" and ")} ${edited.length > 1 ? "are" : "is"} not as haricot init left ${edited.length > 1 ? "them" : "it"}`;
  const own = accountClasses(model).flatMap((name) =>
    tablesOf(model, name).flatMap((spec) => findTable(scope.catalog, spec) ?? []),
  );
  const used = own.find(ownsTable);
  if (used) return `Haricot keeps accounts in ${tableName(used)} already`;
  const dropsRole = found.ways.length > 0 && !roleTableOf(found);
  return dropsRole && (await isRoleUsed(work)) ? "other code uses the class Role, which would go" : undefined;
}

/** The survey in which the account tables are User and Role. */
async function surveyInPlace(
  work: Work,
  found: AccountTables,
  scope: Scope,
  moved: readonly string[],
): Promise<Declared | undefined> {
  const { model, read } = work;
  const { users, roleTable } = model.accounts ?? {};
  const names = new Map<string, ClassName>([[tableId(found.users), users ?? { name: "User", plural: "users" }]]);
  const roles = roleTableOf(found)?.table;
  if (roles) names.set(tableId(roles), roleTable?.holder ?? { name: "Role", plural: "roles" });
  const plain = new Map([...names].map(([table, { name, plural }]) => [table, { name, plural }]));
  const survey = await work.survey({
    scope: withAccountKeys(scope, found),
    vacated: [...accountClasses(model), ...moved],
    names: plain,
  });
  return declareAccounts(survey, found, { read, roles: model.roles, signsIn: true });
}

/** Accounts with no roles get the template's. */
function withOwnRoles(survey: Survey, { users }: AccountTables, moves: readonly Move[]): Survey {
  const table = moves.find(({ from }) => from === "user_role_list")?.to ?? "user_role_list";
  const options = {
    table,
    schema: users.schema === undefined ? undefined : null,
    column: "id_user",
    targetColumn: "id_role",
  };
  const roles: Member = {
    name: "roles",
    decorator: "ManyToMany",
    leading: [new Code("() => Role")],
    options,
    type: "Role[]",
    optional: true,
    target: "Role",
  };
  const classes = survey.classes.map((one) =>
    one.name === "User" ? { ...one, members: [...one.members, roles] } : one,
  );
  return { ...survey, classes };
}

async function rewrite(work: Work, found: AccountTables): Promise<WithAccounts | undefined> {
  const { project, scope, untouched } = work;
  const [keepsRole, hasRoleTable] = [found.ways.length === 0, roleTableOf(found) !== undefined];
  const moves = movesAmong(work, keepsRole ? ["User", "Role", "Note"] : ["Note"]);
  const declared = await surveyInPlace(
    work,
    found,
    scope,
    moves.map(({ owner }) => owner),
  );
  if (!declared) return undefined;
  const roles = found.ways.map(({ table, column }) => `${tableName(table)}.${column.name}`).join(" and ");
  const dropsRole = !keepsRole && !hasRoleTable;
  const index = withAccounts(project.index, declared.declaration);
  const edits = editsFor(
    work,
    moves.filter(({ owner }) => owner !== "User"),
  );
  const removal = {
    name: "role.ts",
    before: untouched.get("Role") ?? "",
    reason: "goes, since this database has no table of roles",
  };
  return {
    survey: keepsRole ? withOwnRoles(declared.survey, found, moves) : declared.survey,
    index: dropsRole ? withoutRoleClass(index) : index,
    replaced: new Map([...untouched].filter(([name]) => name === "User" || (name === "Role" && hasRoleTable))),
    edits: dropsRole ? [...edits, removal] : edits,
    accounts: `${tableName(found.users)}${roles && `, with the roles in ${roles},`}`,
  };
}

/** The application's accounts stay where they are. Where that is no table of Haricot's, they move out of the way. */
async function keepAccounts(work: Work, scope: Scope, owners: readonly TemplateClass[]): Promise<WithAccounts> {
  const moves = movesAmong(work, owners);
  const survey = await work.survey({ scope, vacated: moves.map(({ owner }) => owner), names: new Map() });
  return { survey, index: work.project.index, replaced: new Map(), edits: editsFor(work, moves) };
}

async function advise(work: Work, found: AccountTables, reason: string): Promise<WithAccounts> {
  const { model, scope, read } = work;
  const { catalog } = scope;
  const isDeclared = (table: LiveTable): boolean =>
    wantedTables(model).some((spec) => findTable(catalog, spec) === table);
  if (!tablesIn(found).some(isDeclared)) {
    const kept = await keepAccounts(work, withAccountKeys(scope, found), ["Note"]);
    const declared = await declareAccounts(kept.survey, found, { read, roles: model.roles, signsIn: false });
    const signingIn = await declareAccounts(kept.survey, found, { read, roles: model.roles, signsIn: true });
    if (!declared || !signingIn) return kept;
    const survey = found.ways.length === 0 ? withOwnRoles(signingIn.survey, found, []) : signingIn.survey;
    const classes = [classFor(survey.classes, found.users) ?? []].flat();
    return {
      ...kept,
      survey: declared.survey,
      advice: { table: tableName(found.users), reason, classes, declaration: signingIn.declaration },
    };
  }
  const kept = await keepAccounts(work, scope, ["Note"]);
  const own = accountClasses(model).flatMap((name) => tablesOf(model, name));
  const signsIn = model.accounts && findTable(catalog, model.accounts.users.table) === found.users;
  // Either these are the application's accounts already, or another class of its own has their table.
  if (signsIn ? own.every((spec) => fitsItsTable(catalog, spec)) : isDeclared(found.users)) return kept;
  const declared = await surveyInPlace(work, found, { ...scope, tables: [] }, []);
  if (!declared) return kept;
  const { classes } = found.ways.length === 0 ? withOwnRoles(declared.survey, found, []) : declared.survey;
  return { ...kept, advice: { table: tableName(found.users), reason, classes, declaration: declared.declaration } };
}

export async function adoptWithAccounts(request: Request): Promise<WithAccounts> {
  const { db, model, project, folder, scope } = request;
  const work = { ...request, read: valueReader(db), untouched: await readUntouched(folder, project) };
  // Accounts that were adopted before, or declared so, need no second opinion.
  const isSettled = model.accounts?.users.existing === true;
  const { found, findings } = await recogniseAccounts(isSettled ? [] : scope.tables, scope.catalog.tables, work.read);
  const noting = (result: WithAccounts, notes: readonly Finding[]): WithAccounts => ({
    ...result,
    survey: { ...result.survey, findings: [...result.survey.findings, ...notes] },
  });
  const without = (): Promise<WithAccounts> => keepAccounts(work, scope, ["User", "Role", "Note"]);
  if (!found) return noting(await without(), findings);

  const isClass = model.resources.some(
    ({ name, table }) => !accountClasses(model).includes(name) && findTable(scope.catalog, table) === found.users,
  );
  const obstacle = isClass ? "its table has a class already" : await obstacleOf(work, found);
  if (obstacle) return noting(await advise(work, found, obstacle), findings);
  const result = await rewrite(work, found);
  if (result) return noting(result, findings);
  const reason =
    "looks like accounts, but is not used for signing in, since it or one of its roles' tables has no new class";
  return noting(await without(), [...findings, { kind: "check", subject: tableName(found.users), reason }]);
}
