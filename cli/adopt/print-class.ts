// Lays a class out as Prettier would at this project's width. Names and comments come from the database, so each is
// printed as a string, or kept to one line of a comment.
import { isObject } from "../../engine/model/is-object.js";
import { type Adopted, Call, Code, type Member, type Options } from "./declarations.js";

const WIDTH = 120;

const givenIn = (options: Options): [string, unknown][] =>
  Object.entries(options).filter(([, value]) => value !== undefined);

// Written plainly, a JSON default's "__proto__" would set the prototype.
export const printKey = (key: string): string =>
  key === "__proto__" ? '["__proto__"]' : /^[A-Za-z_]\w*$/.test(key) ? key : JSON.stringify(key);

function printString(text: string): string {
  const json = JSON.stringify(text);
  if (text.split('"').length <= text.split("'").length) return json;
  return `'${json.slice(1, -1).replace(/\\.|'/g, (found) => (found === '\\"' ? '"' : found === "'" ? "\\'" : found))}'`;
}

export function inline(value: unknown): string {
  if (typeof value === "string") return printString(value);
  if (value instanceof Code) return value.text;
  if (value instanceof Call) return `${value.decorator}(${[...value.leading, value.options].map(inline).join(", ")})`;
  if (Array.isArray(value)) return `[${value.map(inline).join(", ")}]`;
  if (!isObject(value)) return JSON.stringify(value);
  const entries = givenIn(value).map(([key, entry]) => `${printKey(key)}: ${inline(entry)}`);
  return entries.length === 0 ? "{}" : `{ ${entries.join(", ")} }`;
}

function printDecorator(name: string, leading: readonly unknown[], options: Options, indent: string): string {
  const given = givenIn(options);
  const whole = `${indent}@${name}(${[...leading, ...(given.length > 0 ? [options] : [])].map(inline).join(", ")})`;
  if (whole.length <= WIDTH || given.length === 0) return whole;
  const lines = given.map(([key, value]) => `${indent}  ${key}: ${inline(value)},\n`);
  return `${indent}@${name}(${[...leading.map(inline), "{\n"].join(", ")}${lines.join("")}${indent}})`;
}

export function printMember({ name, decorator, leading = [], options, type, optional }: Member): string {
  const above = printDecorator(decorator, leading, options, "  ");
  const property = `${name}${optional ? "?" : "!"}: ${type};`;
  return above.length + property.length < WIDTH ? `${above} ${property}` : `${above}\n  ${property}`;
}

export const printRemark = (text: string): string => `// ${text.replace(/[\p{Cc}\p{Zl}\p{Zp}]/gu, " ")}`;

/** `before` and `after` hold the brackets. */
export function printList(before: string, items: readonly string[], after: string, indent = ""): string {
  const padding = before.endsWith("{") ? " " : "";
  const whole = `${before}${padding}${items.join(", ")}${padding}${after}`;
  if (indent.length + whole.length <= WIDTH) return whole;
  return `${before}\n${items.map((item) => `${indent}  ${item},\n`).join("")}${indent}${after}`;
}

/** `moduleOf` gives the path from which a class is imported. */
export function printClass(
  { name, options, idType, members, remarks }: Adopted,
  moduleOf: (name: string) => string,
): string {
  const used = members.flatMap((member) => [member.decorator, ...(member.options.access ? ["nobody"] : [])]);
  const called = members.flatMap(({ leading = [] }) =>
    leading.flatMap((one) => (one instanceof Call ? one.decorator : [])),
  );
  const imported = [...new Set(["Resource", ...used, ...called])].toSorted((a, b) => a.localeCompare(b, "en"));
  const targets = new Set(members.flatMap(({ target }) => (target === undefined || target === name ? [] : target)));
  return [
    printList("import {", imported, '} from "haricot";'),
    ...[...targets].toSorted().map((target) => `import { ${target} } from ${inline(moduleOf(target))};`),
    "",
    ...remarks.map(printRemark),
    printDecorator("Resource", [], options, ""),
    `export class ${name} {`,
    ...(idType === undefined ? [] : [`  id!: ${idType};`]),
    ...members.map(printMember),
    "}\n",
  ].join("\n");
}
