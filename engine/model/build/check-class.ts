// Finds mistakes in a class's body that would otherwise lose a field, or a default, silently.
import type { ResourceClass } from "../record-types.js";
import type { Build, UnfinishedResource } from "./unfinished.js";

/** `@Text name` returns a function, which the compiler takes for a descriptor: the prototype gets an empty property. */
function withBareDecorators(prototype: object | null): string[] {
  if (prototype === null || prototype === Object.prototype) return [];
  const own = Object.entries(Object.getOwnPropertyDescriptors(prototype))
    .filter(([, descriptor]) => "value" in descriptor && descriptor.value === undefined)
    .map(([name]) => name);
  return [...withBareDecorators(Object.getPrototypeOf(prototype) as object | null), ...own];
}

function initialValues(target: ResourceClass): object {
  try {
    return new target();
  } catch {
    // Haricot makes no other instance, so a constructor may do as it likes.
    return {};
  }
}

export function checkClass({ report }: Build, { resource, declarations }: UnfinishedResource): void {
  for (const name of withBareDecorators(resource.class.prototype as object)) {
    report(`${resource.name}.${name}`, "has a decorator that is not called. Add its parentheses, as in @Text().");
  }
  const [, second] = declarations.filter((member) => member.kind === "field" && member.stamp === "version");
  if (second) report(`${resource.name}.${second.name}`, "is a second @LockVersion. A class has one at most.");
  const initial = initialValues(resource.class);
  for (const member of declarations) {
    if (member.kind !== "field" || member.idSource || member.stamp || member.options.default !== undefined) continue;
    if ((Reflect.get(initial, member.name) ?? null) === null) continue;
    const fix = `Give it as { default: … }, and write ${member.name}!: with its type.`;
    report(`${resource.name}.${member.name}`, `has an initial value, which no record gets. ${fix}`);
  }
}
