import type { Member } from "../../model/members.js";

type Element = Pick<Member, "type" | "widget" | "rules" | "required">;

/** One element of a list or a set, as a member of its own. */
export function elementMember(member: Member): Member {
  const choice = { type: "enum", widget: "enum", rules: { values: member.rules.values }, required: true };
  const element = (member.rules.element ?? choice) as Element;
  return { ...member, ...element, resource: undefined, description: undefined, hasDefault: false, default: undefined };
}
