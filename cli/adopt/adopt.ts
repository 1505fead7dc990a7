import { rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import type { App } from "../../engine/app.js";
import type { Executor } from "../../engine/db/database.js";
import { SetupError } from "../../engine/model/errors.js";
import { fileNameOf } from "./names.js";
import { printClass } from "./print-class.js";
import { moduleOf, readProject, withResources } from "./project.js";
import { type Survey, survey } from "./survey.js";

interface AdoptOptions {
  readonly db: Executor;
  readonly app: App;
  /** The folder that holds index.ts. */
  readonly folder: string;
  /** The tables to adopt. If empty, all that have no class. */
  readonly tables?: readonly string[];
  /** The schemas to look in. If empty, all that belong to the database. */
  readonly schemas?: readonly string[];
}

export interface Adoption extends Omit<Survey, "classes"> {
  readonly files: readonly {
    readonly name: string;
    readonly className: string;
    readonly table: string;
    readonly text: string;
  }[];
  /** `after` is missing where the list of resources was not found. */
  readonly index: { readonly before: string; readonly after?: string };
}

/** Changes neither the database nor a file. */
export async function planAdoption({ db, app, folder, tables = [], schemas = [] }: AdoptOptions): Promise<Adoption> {
  const project = await readProject(folder);
  const { classes, ...rest } = await survey(db, app.model, project, { tables, schemas });
  const files = classes.map((adopted) => ({
    name: fileNameOf(adopted.name),
    className: adopted.name,
    table: adopted.table,
    text: printClass(adopted, (name) => moduleOf(project.files.get(name) ?? fileNameOf(name))),
  }));
  const after = withResources(
    project.index,
    classes.map(({ name }) => name),
  );
  return { ...rest, files, index: { before: project.index, after } };
}

/** Writes every file or none: if the application no longer loads with `reload`, all is put back. */
export async function writeAdoption(
  folder: string,
  { files, index }: Adoption,
  reload: () => Promise<unknown>,
): Promise<void> {
  if (files.length === 0) return;
  const indexPath = join(folder, "index.ts");
  const undo: (() => Promise<void>)[] = [];
  try {
    for (const { name, text } of files) {
      await writeFile(join(folder, name), text, { flag: "wx" });
      undo.push(() => rm(join(folder, name)));
    }
    if (index.after === undefined) return;
    await writeFile(indexPath, index.after);
    undo.push(() => writeFile(indexPath, index.before));
    await reload();
  } catch (error) {
    for (const step of undo) await step();
    const reason = error instanceof Error ? error.message : String(error);
    throw new SetupError(`Nothing was adopted. ${reason}\n\`haricot adopt --plan\` prints the classes.`, {
      cause: error,
    });
  }
}
