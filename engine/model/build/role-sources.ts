import type { RoleSource } from "../accounts-model.js";
import type { Field, Relation, ResourceModel } from "../model.js";
import { didYouMean } from "../suggest.js";
import type { Build } from "./unfinished.js";

function nameIn(build: Build, holder: ResourceModel, name: string): Field | undefined {
  const member = holder.members.get(name);
  if (member?.kind === "field" && !member.type.secret && !member.relation) return member;
  build.report(`${holder.name}.${name}`, "is needed for signing in. Declare it with @Text({ unique: true }).");
  return undefined;
}

/** `way` is like "roles" or "memberships.role.code". One that ends in a relation goes on to the field `roleName`. */
export function buildRoleSource(
  build: Build,
  users: ResourceModel,
  way: string,
  roleName: string,
): RoleSource | undefined {
  const path: Relation[] = [];
  const steps = way.split(".");
  let holder = users;
  for (const [position, step] of steps.entries()) {
    const member = holder.members.get(step);
    if (member && member.kind !== "field") {
      path.push(member);
      holder = member.target;
    } else if (member && position === steps.length - 1) roleName = step;
    else {
      const hint = (!member && didYouMean(step, holder.members.keys())) || " Declare it with @ManyToMany.";
      build.report(`${holder.name}.${step}`, `is needed for signing in.${hint}`);
      return undefined;
    }
  }
  const name = nameIn(build, holder, roleName);
  const last = path.at(-1);
  return name && { path, holder, name, shared: last !== undefined && last.kind !== "hasMany" };
}
