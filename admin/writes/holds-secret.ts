import { isObject } from "../../engine/model/is-object.js";
import type { Meta } from "../../engine/model/meta.js";
import { type Member, membersOf } from "../model/members.js";
import { widgetOf } from "../widgets/registry.js";

// For an application's own routes, whose bodies no class describes.
const SECRET_NAME = /passw|secret|token/i;

export const isSecret = (member: Member): boolean => !member.readable || widgetOf(member).secret === true;

/** Whether a value, at any depth, has a member that must not be stored in the browser. */
export function holdsSecret({ resources }: Meta, value: unknown): boolean {
  const inputs = resources.flatMap(({ actions = [] }) => actions.flatMap(({ input = [] }) => input));
  const names = new Set([...resources.flatMap(membersOf), ...inputs].filter(isSecret).map(({ name }) => name));
  const holds = (part: unknown): boolean =>
    Array.isArray(part)
      ? part.some(holds)
      : isObject(part) &&
        Object.entries(part).some(([name, inner]) => names.has(name) || SECRET_NAME.test(name) || holds(inner));
  return holds(value);
}
