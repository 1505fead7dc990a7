// An account gets a new password as it comes back, so it gets only the roles that the caller could give.
import type { RoleSource } from "../../../model/accounts-model.js";
import type { Value } from "../../../model/field-type.js";
import type { Field } from "../../../model/model.js";
import { columnsOf } from "../../../model/parts.js";
import { isSameTable } from "../../../model/table-ref.js";
import type { Caller, Context } from "../../context.js";
import { linkableScope, passes, permissionFor } from "../../plan/access.js";
import { reservedRoles } from "../../plan/reserved-rows.js";
import type { LogEntry } from "../entries.js";
import { writablePart } from "../show.js";
import type { Trail } from "../visibility.js";
import type { Returning } from "./progress.js";
import type { Along, Cleared } from "./taken-along.js";

function sourcesOf({ scope: { resource } }: Trail): readonly RoleSource[] {
  return resource.accounts?.users === resource ? resource.accounts.roleSources : [];
}

/** Whether the caller could give in this way whichever role the account had. */
function isOpen(caller: Caller, { path: [first, ...rest], name }: Pick<RoleSource, "path" | "name">): boolean {
  const maySet = (field: Field): boolean => !field.readOnly && passes(caller, field.access.write);
  const isWhole = (reach: { readonly rows?: unknown } | undefined): boolean => reach !== undefined && !reach.rows;
  if (!first) return maySet(name);
  if (first.kind === "manyToMany") return passes(caller, first.access.write) && isWhole(linkableScope(caller, first));
  if (first.kind === "belongsTo") return maySet(first.field) && isWhole(linkableScope(caller, first));
  const mayAdd = isWhole(permissionFor(caller, first.target, "create")) && maySet(first.inverse.field);
  return mayAdd && isOpen(caller, { path: rest, name });
}

function closedSources({ caller }: Context, trail: Trail): RoleSource[] {
  const { accounts } = trail.scope.resource;
  if (!accounts || reservedRoles(accounts, caller).length === 0) return [];
  return sourcesOf(trail).filter((source) => !isOpen(caller, source));
}

/** The account's own values and links. A field that is left out gets its default, as in a create. */
export async function withGivableRoles(
  context: Context,
  trail: Trail & { readonly deletion: LogEntry },
  returning: Returning,
): Promise<Returning> {
  const [given, links] = [new Map(returning.given), new Map(returning.links)];
  for (const { path, name } of closedSources(context, trail)) {
    const [first] = path;
    const field = first ? (first.kind === "belongsTo" ? first.field : undefined) : name;
    for (const one of field ? [field, ...columnsOf(field)] : []) given.delete(one);
  }
  for (const [relation, had] of links) {
    if (!sourcesOf(trail).some(({ path }) => path[0] === relation)) continue;
    const open = await writablePart(context, trail.scope, trail.deletion, { [relation.idsName]: had });
    links.set(relation, (open[relation.idsName] ?? []) as Value[]);
  }
  return { ...returning, given, links };
}

/** Without the other records, and their references, through which the account had such roles. */
export function withoutClosedRoles(context: Context, trail: Trail, { taken, cleared }: Along): Along {
  const ways = closedSources(context, trail).flatMap(({ path }) => path[0] ?? []);
  const givesRole = ({ relation }: Cleared): boolean =>
    ways.some((way) =>
      way.kind === "manyToMany"
        ? relation.kind === "manyToMany" && isSameTable(relation.link.table, way.link.table)
        : way.kind === "hasMany" && way.inverse === relation,
    );
  return {
    taken: taken.filter(({ resource }) => !ways.some(({ kind, target }) => kind === "hasMany" && target === resource)),
    cleared: cleared.filter((one) => !givesRole(one)),
  };
}
