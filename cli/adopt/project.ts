// The application's files, as far as adopt has to know them.
import { readdir, readFile } from "node:fs/promises";
import { join, sep } from "node:path";
import { inLineEndsOf } from "./line-ends.js";
import { fileNameOf } from "./names.js";
import { printList } from "./print-class.js";

export interface Project {
  /** The text of index.ts. */
  readonly index: string;
  /** The file, from the schema's folder, that exports each class. */
  readonly files: ReadonlyMap<string, string>;
  /** Whether a new class of that name would collide with a file, or with a name in index.ts. */
  readonly uses: (className: string) => boolean;
}

const STRING_OR_COMMENT = /"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|`(?:[^`\\]|\\.)*`|\/\/.*|\/\*[^]*?\*\//g;

/** Keeps every position. */
export function codeOf(source: string): string {
  return source.replace(STRING_OR_COMMENT, (text) => text.replace(/./g, "~"));
}

export async function readProject(folder: string): Promise<Project> {
  const paths = (await readdir(folder, { recursive: true })).map((path) => path.replaceAll(sep, "/"));
  const files = new Map<string, string>();
  for (const path of paths.filter((name) => name.endsWith(".ts"))) {
    const code = codeOf(await readFile(join(folder, path), "utf8"));
    for (const [, name = ""] of code.matchAll(/\bexport\s+class\s+(\w+)/g)) files.set(name, path);
  }
  const index = await readFile(join(folder, "index.ts"), "utf8");
  const words = new Set(codeOf(index).match(/\w+/g));
  // Some file systems ignore letter case.
  const names = new Set(paths.map((path) => path.toLowerCase()));
  return { index, files, uses: (name) => words.has(name) || files.has(name) || names.has(fileNameOf(name)) };
}

function moduleOf(file: string): string {
  return `./${file.replace(/\.ts$/, ".js")}`;
}

export const moduleOfClass = ({ files }: Project, name: string): string =>
  moduleOf(files.get(name) ?? fileNameOf(name));

/** index.ts without a class's import and its place in the list. */
export function withoutResource(index: string, name: string): string {
  const imported = new RegExp(String.raw`^import\s*\{\s*${name}\s*,?\s*\}\s*from\s*~+;?[ \t]*\r?\n`, "m");
  const listed = new RegExp(String.raw`\b${name}\s*,\s*(?=\w)|,\s*${name}\b`);
  return [imported, listed].reduce((text, pattern) => {
    const found = pattern.exec(codeOf(text));
    return found ? text.slice(0, found.index) + text.slice(found.index + found[0].length) : text;
  }, index);
}

/** index.ts with the classes imported and listed, unless its list of resources cannot be found. */
export function withResources(index: string, names: readonly string[]): string | undefined {
  const code = codeOf(index);
  const [found, ...others] = code.matchAll(/\bresources\s*[:=]\s*\[(?:([\w\s,.]*)\])?/g);
  if (!found || others.length > 0) return undefined;
  const [whole, listed] = found;
  const opening = whole.slice(0, whole.indexOf("[") + 1);
  const indent = /[ \t]*$/.exec(code.slice(0, found.index))?.[0] ?? "";
  // A list with comments or expressions in it stays as it is written, after the new names.
  const list =
    listed === undefined
      ? opening + names.map((name) => `${name}, `).join("")
      : printList(opening, [...listed.split(",").flatMap((name) => name.trim() || []), ...names], "]", indent);

  const lastImport = [...code.slice(0, found.index).matchAll(/^import\b[^~]*~+.*\r?\n/gm)].at(-1);
  const at = lastImport ? lastImport.index + lastImport[0].length : 0;
  const imports = names.map((name) => `import { ${name} } from "${moduleOf(fileNameOf(name))}";\n`).join("");
  const ended = (text: string): string => inLineEndsOf(index, text);
  return (
    index.slice(0, at) +
    ended(imports) +
    index.slice(at, found.index) +
    ended(list) +
    index.slice(found.index + whole.length)
  );
}
