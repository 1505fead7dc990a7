// Refuses a change to accounts, memberships, groups or roles that reaches further than its caller may.
import type { AccountsModel } from "../../model/accounts-model.js";
import type { ApiError } from "../../model/errors.js";
import type { Value } from "../../model/field-type.js";
import { apiError, type Message, msg, pluralOf } from "../../model/message.js";
import type { Field, ManyToManyRelation, Relation, ResourceModel } from "../../model/model.js";
import { columnsOf } from "../../model/parts.js";
import { placesAlong, placesOf, type RolePlace } from "../../model/role-places.js";
import { isSameTable } from "../../model/table-ref.js";
import type { Caller, Context } from "../../records/context.js";
import { accessDenied } from "../../records/plan/access.js";
import { givableRoles, mayGiveRole } from "../../records/plan/grants.js";
import { isSharedByTenants } from "../../records/plan/reserved-rows.js";
import { roleDenied } from "../role-denied.js";
import { type Holders, holdersThrough, rolesGiven, type Rows } from "./read-reach.js";

export interface Touch {
  readonly resource: ResourceModel;
  readonly rows: Rows;
  /** The fields that change. Absent where the records come or go. */
  readonly fields?: readonly Field[];
  /** The ids that are added or removed. They need not have been written yet. */
  readonly links?: ReadonlyMap<ManyToManyRelation, readonly Value[]>;
  /** The rows have the caller's values already. */
  readonly isWritten?: boolean;
  /** The caller's account goes too, so that its roles do not matter. */
  readonly endsCaller?: boolean;
}

const overlaps = (fields: readonly Field[], other: Field | undefined): boolean =>
  other !== undefined &&
  fields.flatMap(columnsOf).some((one) => columnsOf(other).some(({ column }) => column === one.column));

/** Whether a change to these fields can alter who has which role. */
function altersRoles(accounts: AccountsModel, place: RolePlace, fields?: readonly Field[]): boolean {
  const { source, depth, resource } = place;
  if (!fields) return true;
  const [before, next] = [source.path[depth - 1], source.path[depth]];
  const isFiltered = depth === 1 && source.membershipFilter !== undefined;
  const mayBeDisabled = resource === accounts.roleTable?.holder && accounts.roleFilter !== undefined;
  if (isFiltered || mayBeDisabled) return fields.length > 0;
  const onward = next ? (next.kind === "belongsTo" ? next.field : undefined) : source.name;
  return overlaps(fields, onward) || overlaps(fields, before?.kind === "hasMany" ? before.inverse.field : undefined);
}

/** The ids whose links along one step change, where the write comes from the given end of that step. */
function linkedAlong(step: Relation | undefined, end: "sourceColumns" | "targetColumns", { links }: Touch): Rows {
  if (step?.kind !== "manyToMany") return { ids: [] };
  const ids = [...(links ?? [])].flatMap(([{ link, target }, changed]) =>
    isSameTable(link.table, step.link.table) && String(link.sourceColumns) === String(step.link[end])
      ? changed.map((id) => target.key.toText(id))
      : [],
  );
  return { ids };
}

export class Judge {
  constructor(
    private readonly context: Context,
    private readonly accounts: AccountsModel,
    private readonly caller: Caller,
  ) {}

  async check(touch: Touch): Promise<void> {
    const { accounts } = this;
    const places = placesOf(accounts, touch.resource);
    if (touch.resource === accounts.users) await this.#checkAccounts(touch);
    for (const place of places.filter(({ depth }) => depth > 0)) await this.#checkBeyond(place, touch);
  }

  /** Any change to an account needs the right to give all of its roles, unless it is the caller's own. */
  async #checkAccounts(touch: Touch): Promise<void> {
    const { accounts } = this;
    const { fields, isWritten } = touch;
    const places = placesOf(accounts, accounts.users).filter(({ depth }) => depth === 0);
    const linked = places.map((place) => [place, linkedAlong(place.source.path[0], "sourceColumns", touch)] as const);
    const setsRoles = places.some((place) => altersRoles(accounts, place, fields));
    const setsTenant = fields !== undefined && overlaps(fields, accounts.users.tenancy?.field);

    if (!isWritten || setsRoles || setsTenant) {
      const holders = await this.#holders(places[0] as RolePlace, touch.rows);
      const isOwn = holders.some(({ isCaller }) => isCaller);
      if (isOwn && setsTenant && !touch.endsCaller)
        throw this.#denied(msg`action.changeOwnTenant: change your own tenant`);
      // Under grants a change to the caller's own roles was refused before it was written.
      if (isWritten && setsRoles) this.#checkRoles(holders.flatMap(({ roles }) => roles));
      const changesRoles = setsRoles || linked.some(([, { ids }]) => ids.length > 0);
      this.#checkHolders(holders, touch, changesRoles);
    }
    for (const [place, rows] of isWritten ? linked : []) this.#checkRoles(await this.#rolesAt(place, 1, rows));
  }

  /** A membership, a group or a role matters by the roles that it gives, and by who gets them. */
  async #checkBeyond(place: RolePlace, touch: Touch): Promise<void> {
    const { accounts, caller, context } = this;
    const { source, depth, resource, isPersonal } = place;
    const { rows, fields, isWritten } = touch;
    const onward = linkedAlong(source.path[depth], "sourceColumns", touch);
    const back = linkedAlong(source.path[depth - 1], "targetColumns", touch);
    const changesRecord = fields === undefined || fields.length > 0 || onward.ids.length > 0;
    const own = await rolesGiven(context, place, rows);
    if (!own) return;
    if (changesRecord && isSharedByTenants(caller, resource)) {
      const message = msg`tenant.sharedRoles: All tenants share the ${{ labels: pluralOf(resource) }}, so only an administrator who has no tenant may change them.`;
      throw apiError("FORBIDDEN", message);
    }

    const alters = altersRoles(accounts, place, fields);
    const linked = await this.#rolesAt(place, 1, onward);
    this.#checkRoles(linked);
    const isRole = !isPersonal && depth === source.path.length;
    // A membership that stands there already is judged by its account, for which it may no longer count.
    if (isPersonal ? isWritten : alters || back.ids.length > 0 || (isRole && changesRecord)) this.#checkRoles(own);

    const givesRoles = own.length + linked.length > 0;
    const reached: Holders[] = [];
    if (alters || onward.ids.length > 0 || (isPersonal && changesRecord))
      reached.push(...(await this.#holders(place, rows)));
    reached.push(...(await this.#holders(this.#beside(place, -1), back)));
    const changesRoles = givesRoles && (alters || onward.ids.length + back.ids.length > 0);
    this.#checkHolders(givesRoles ? reached : reached.map((one) => ({ ...one, roles: [] })), touch, changesRoles);
  }

  #checkRoles(roles: readonly string[]): void {
    const closed = roles.find((role) => !mayGiveRole(this.accounts, this.caller, role));
    if (closed !== undefined) throw roleDenied(this.caller, closed);
  }

  #checkHolders(holders: readonly Holders[], { endsCaller }: Touch, changesRoles: boolean): void {
    const { accounts, caller } = this;
    const others = holders.filter(({ isCaller }) => !isCaller);
    if (others.some(({ isInTenant }) => !isInTenant))
      throw this.#denied(msg`action.writeOutsideTenant: write an account that is not in your own tenant`);
    if (others.some(({ roles }) => roles.some((role) => !mayGiveRole(accounts, caller, role))))
      throw this.#denied(msg`action.writeHigherAccount: change an account that has a role which you may not give`);
    if (changesRoles && !endsCaller && others.length < holders.length && givableRoles(accounts, caller))
      throw this.#denied(msg`action.changeOwnRoles: change your own roles`);
  }

  #beside({ source, depth }: RolePlace, steps: number): RolePlace {
    return placesAlong(this.accounts, source)[depth + steps] as RolePlace;
  }

  async #rolesAt(place: RolePlace, steps: number, rows: Rows): Promise<string[]> {
    return rows.ids.length === 0 ? [] : ((await rolesGiven(this.context, this.#beside(place, steps), rows)) ?? []);
  }

  #holders(place: RolePlace, rows: Rows): Promise<Holders[]> {
    return holdersThrough(this.context, this.accounts, this.caller, place, rows);
  }

  #denied(action: Message): ApiError {
    return accessDenied(this.caller, action);
  }
}
