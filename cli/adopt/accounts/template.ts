// The files that `haricot init` wrote, as far as nobody has edited them.
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { packageFile } from "../../../infra/package-files.js";
import { fileNameOf } from "../names.js";
import type { Project } from "../project.js";

export type TemplateClass = "User" | "Role" | "Note";

const TOKEN = /"[^"\n]*"|'[^'\n]*'|\/\/.*|\/\*[^]*?\*\/|[\w$]+|\S/g;
const isComment = (token: string): boolean => /^\/[/*]/.test(token);

/** What a formatter leaves alone: not spaces, quotes, semicolons, trailing commas, or the order of imports. */
function essenceOf(source: string): { code: string; comments: string } {
  const tokens = source.replace(/^\uFEFF/, "").match(TOKEN) ?? [];
  const text = tokens
    .filter((token) => !isComment(token) && token !== ";")
    .map((token) => token.replaceAll("'", '"'))
    .join(" ")
    .replace(/ ,(?= [)\]}])/g, "");
  const imports = /import \{ ([^}]*) \} from ("[^"]*") /g;
  const imported = [...text.matchAll(imports)].flatMap(([, names = "", from]) =>
    names.split(" , ").map((name) => name + from),
  );
  const comments = tokens.filter(isComment).join(" ").replace(/\W/g, "");
  return { code: `${imported.toSorted().join()} ${text.replace(imports, "")}`, comments };
}

/** A comment of the user's own is an edit too. Earlier releases wrote only the start of today's. */
export function isUntouched(source: string, template: string): boolean {
  const [own, original] = [essenceOf(source), essenceOf(template)];
  return own.code === original.code && original.comments.startsWith(own.comments);
}

/** The text of each class that is still the template's. */
export async function readUntouched(folder: string, project: Project): Promise<Map<TemplateClass, string>> {
  const untouched = new Map<TemplateClass, string>();
  for (const name of ["User", "Role", "Note"] as const) {
    const file = fileNameOf(name);
    if (project.files.get(name) !== file) continue;
    const source = await readFile(join(folder, file), "utf8");
    if (isUntouched(source, await readFile(packageFile(`cli/template/schema/${file}`), "utf8")))
      untouched.set(name, source);
  }
  return untouched;
}
