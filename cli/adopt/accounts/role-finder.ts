import { isUniqueColumn, type LiveColumn, type LiveTable } from "../../../engine/db/catalog/catalog.js";
import { listedNames } from "../../../engine/model/role-names.js";
import { ADMIN_ROLE } from "../../../engine/model/rules.js";
import { keyColumnOf, plainName, type Pointer, pointersTo } from "./pointers.js";
import {
  ADMIN_FLAG,
  best,
  endsIn,
  hasAdmin,
  hasPrefix,
  holdsNames,
  isAboutRoles,
  isAuthor,
  isPast,
  MAYBE_ROLE,
  MOST_ROLE_COLUMNS,
  rankOfName,
  ROLE,
  type RoleWay,
  type Step,
} from "./role-ways.js";
import { filledIn, type ReadValues } from "./values.js";

/** Finds where the roles of an account table are, among `tables`. */
export class RoleFinder {
  constructor(
    private readonly tables: readonly LiveTable[],
    private readonly read: ReadValues,
  ) {}

  /** The likeliest way, and then those that lead through the account's groups. */
  async waysOf(users: LiveTable, username: LiveColumn): Promise<RoleWay[]> {
    const direct = [...(await this.#throughOthers(users, username)), ...(await this.#ownColumns(users))];
    const first = best(direct, (way) => [hasAdmin(way), ROLE.test(plainName(way.table)), way.names.length > 0]);
    const ways = first ? [first] : [];
    for (const toGroup of this.#links(users, username).filter(([, { target }]) => /group/.test(plainName(target)))) {
      const onward = await this.#throughOthers(toGroup[1].target, undefined, users);
      const way = onward.find(({ table }) => ROLE.test(plainName(table)));
      if (way) ways.push({ ...way, steps: [...toGroup, ...way.steps] });
    }
    // Groups that have roles are not roles themselves, and an account has only one id for others to name.
    const own = ways.filter(({ table }) => !ways.some(({ steps }) => steps.length > 2 && steps[1]?.target === table));
    const ids = own.map(({ steps: [step] }) => (step?.backwards ? step.targetColumn : undefined));
    return own.filter((_, place) => !ids[place] || ids[place] === ids.find(Boolean));
  }

  async #way(steps: readonly Step[], table: LiveTable, column: LiveColumn): Promise<RoleWay> {
    const stored = filledIn(await this.read(table, column));
    const choices = column.type.kind === "enum" ? column.type.values : [];
    const names = [...(steps.length === 0 ? stored.flatMap(listedNames) : stored), ...choices];
    return { steps, table, column, names: [...new Set(names.map((name) => name.trim()))] };
  }

  /** To the table that the last step points to, if its rows are roles. */
  async #toRoleTable(steps: readonly Step[], { table, target, column: pointing }: Pointer): Promise<RoleWay[]> {
    const ways: RoleWay[] = [];
    for (const column of target.columns.filter(holdsNames)) ways.push(await this.#way(steps, target, column));
    const way = best(ways, rankOfName);
    // A person's own profile may well have the name Admin.
    const isPersonal = target.columns.length > MOST_ROLE_COLUMNS || isUniqueColumn(table, pointing.name);
    if (!way || (isPersonal && !ROLE.test(plainName(target)) && !hasPrefix(way))) return [];
    return isAboutRoles(way, plainName(target), plainName(pointing)) ? [way] : [];
  }

  #pointersFrom(table: LiveTable): Step[] {
    const pointers = this.tables.flatMap((target) => (target === table ? [] : pointersTo(target, table)));
    return pointers.map((pointer) => ({ ...pointer, backwards: false }));
  }

  /** Into the tables that say something about an `owner`, and are no things of their own that merely name one. */
  #pointersInto(owner: LiveTable, username?: LiveColumn): Step[] {
    return this.tables
      .filter((table) => table !== owner && !isPast(table))
      .flatMap((table): Step | [] => {
        const pointer = pointersTo(owner, table, username).find(({ column }) => !isAuthor(column));
        const isAbout = [ROLE, MAYBE_ROLE].some((words) => words.test(plainName(table))) || table.columns.length <= 4;
        return pointer && isAbout ? { ...pointer, backwards: true } : [];
      });
  }

  #othersBeside(into: Pointer): Step[] {
    return this.#pointersFrom(into.table).filter(
      ({ target, column }) => target !== into.target && column !== into.column,
    );
  }

  #links(owner: LiveTable, username?: LiveColumn): [Step, Step][] {
    return this.#pointersInto(owner, username).flatMap((into) => {
      const onward = this.#othersBeside(into);
      // With a third side, a role holds for one project or tenant, and not for everything.
      return new Set(onward.map(({ column }) => column)).size > 1 ? [] : onward.map((out): [Step, Step] => [into, out]);
    });
  }

  async #throughOthers(owner: LiveTable, username?: LiveColumn, except?: LiveTable): Promise<RoleWay[]> {
    const ways: RoleWay[] = [];
    for (const steps of this.#links(owner, username))
      if (steps[1].target !== except) ways.push(...(await this.#toRoleTable(steps, steps[1])));
    for (const into of this.#pointersInto(owner, username)) {
      const { table } = into;
      if (this.#othersBeside(into).length > 0) continue;
      const isList = ROLE.test(plainName(table)) || table.columns.length <= 3;
      const columns = table.columns.filter((column) => isList && column !== into.column && !column.identity);
      const found: RoleWay[] = [];
      for (const column of columns.filter((one) => holdsNames(one) || endsIn(ROLE, one)))
        found.push(await this.#way([into], table, column));
      const way = best(found, (one) => [endsIn(ROLE, one.column), ...rankOfName(one)]);
      const names = way ? [table, way.column].map(plainName) : [];
      if (way && names.some((name) => ROLE.test(name) || MAYBE_ROLE.test(name)) && isAboutRoles(way, ...names))
        ways.push(way);
    }
    return ways;
  }

  async #ownColumns(users: LiveTable): Promise<RoleWay[]> {
    const ways: RoleWay[] = [];
    const pointers = this.#pointersFrom(users).filter(({ column }) => column !== keyColumnOf(users));
    for (const step of pointers) ways.push(...(await this.#toRoleTable([step], step)));
    for (const column of users.columns) {
      const name = plainName(column);
      if (column === keyColumnOf(users) || pointers.some((pointer) => pointer.column === column)) continue;
      if (column.type.kind === "boolean") {
        if (ADMIN_FLAG.test(name)) ways.push({ steps: [], table: users, column, names: [ADMIN_ROLE] });
      } else if (endsIn(ROLE, column) || endsIn(MAYBE_ROLE, column)) {
        const way = await this.#way([], users, column);
        if (isAboutRoles(way, name)) ways.push(way);
      }
    }
    return ways;
  }
}
