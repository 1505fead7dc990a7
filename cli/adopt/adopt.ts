import { readFile, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import type { App } from "../../engine/app.js";
import type { Executor } from "../../engine/db/database.js";
import { schemasNamedBy } from "../../engine/db/migrations/other-schemas.js";
import { wantedTables } from "../../engine/db/migrations/wanted-tables.js";
import { SetupError } from "../../engine/model/errors.js";
import { adoptWithAccounts, type Edit } from "./accounts/adopt-accounts.js";
import { printAdvice } from "./accounts/print-advice.js";
import { inLineEndsOf } from "./line-ends.js";
import type { Adopted, Finding } from "./declarations.js";
import { acceptGuesses } from "./infer/accept.js";
import { subjectOf, withGuesses } from "./infer/guess-keys.js";
import { isMadeAnyway, proposeKeys } from "./infer/propose.js";
import { fileNameOf } from "./names.js";
import { printClass } from "./print-class.js";
import { moduleOfClass, readProject, withoutResource, withResources } from "./project.js";
import { chooseScope } from "./scope.js";
import { type Ground, type Survey, survey } from "./survey.js";

interface AdoptOptions {
  readonly db: Executor;
  readonly app: App;
  /** The folder that holds index.ts. */
  readonly folder: string;
  /** The tables to adopt. If empty, all that have no class. */
  readonly tables?: readonly string[];
  /** The schemas to look in. If empty, all that belong to the database. */
  readonly schemas?: readonly string[];
  /** Accepts the relations that are guessed, in classes that were adopted before too. */
  readonly infer?: boolean;
}

export interface Adoption extends Omit<Survey, "classes"> {
  readonly files: readonly {
    readonly name: string;
    readonly className: string;
    readonly table: string;
    readonly text: string;
    /** The text of the template's class that it takes the place of. */
    readonly replaces?: string;
  }[];
  readonly edits: readonly Edit[];
  /** The guessed relations that are in no class: all without `infer`, and with it those that would undo an edit. */
  readonly proposals: readonly Finding[];
  /** Where the accounts that will sign in are, or else what to write so that they do. */
  readonly accounts?: string;
  readonly advice?: string;
  /** `after` is missing where the list of resources was not found. */
  readonly index: { readonly before: string; readonly after?: string };
}

/** Changes neither the database nor a file. */
export async function planAdoption(options: AdoptOptions): Promise<Adoption> {
  const { db, app, folder, tables = [], schemas = [], infer = false } = options;
  const { model } = app;
  const [project, named] = [await readProject(folder), { tables, schemas }];
  const scope = await chooseScope(db, named, schemasNamedBy(wantedTables(model)));
  const surveyFrom = (ground: Ground): Promise<Survey> => survey(db, model, project, named, ground);
  const request = { db, model, project, folder, scope, survey: surveyFrom };
  const guesses = await proposeKeys(db, model, scope);
  const found = await adoptWithAccounts({ ...request, scope: withGuesses(scope, infer ? guesses : []) });
  const accepted = await acceptGuesses(request, infer ? guesses : []);
  const open = infer ? accepted.left : guesses.filter((guess) => !isMadeAnyway(found.survey, guess));
  const proposals = open.map((guess): Finding => ({
    kind: "guess",
    subject: subjectOf(guess),
    reason: guess.evidence,
  }));
  const { replaced, accounts, advice } = found;
  const edits = [...found.edits, ...accepted.edits];
  const { classes, ...rest } = found.survey;
  const print = (adopted: Adopted): string => printClass(adopted, (name) => moduleOfClass(project, name));
  const files = classes.map((adopted) => ({
    name: fileNameOf(adopted.name),
    className: adopted.name,
    table: adopted.table,
    text: inLineEndsOf(replaced.get(adopted.name) ?? "", print(adopted)),
    replaces: replaced.get(adopted.name),
  }));
  const added = classes.flatMap(({ name }) => (replaced.has(name) ? [] : name));
  const index = {
    before: project.index,
    after: withResources(accepted.removed.reduce(withoutResource, found.index), added),
  };
  return { ...rest, files, edits, proposals, accounts, advice: advice && printAdvice(advice, print), index };
}

/** Writes every file or none: if the application no longer loads with `reload`, all is put back. */
export async function writeAdoption(
  folder: string,
  { files, edits, index }: Adoption,
  reload: () => Promise<unknown>,
): Promise<void> {
  if (files.length + edits.length === 0) return;
  const undo: (() => Promise<void>)[] = [];
  async function change(name: string, before: string | undefined, after: string | undefined): Promise<void> {
    const path = join(folder, name);
    if (before === undefined) {
      await writeFile(path, after ?? "", { flag: "wx" });
      return void undo.push(() => rm(path));
    }
    // Reading a large database takes a while, and an editor may be open.
    if ((await readFile(path, "utf8")) !== before) throw new Error(`${name} has been edited meanwhile.`);
    undo.push(() => writeFile(path, before));
    await (after === undefined ? rm(path) : writeFile(path, after));
  }
  try {
    for (const { name, text, replaces } of files) await change(name, replaces, text);
    for (const { name, before, after } of edits) await change(name, before, after);
    if (index.after === undefined) return;
    await change("index.ts", index.before, index.after);
    await reload();
  } catch (error) {
    for (const step of undo.toReversed()) await step();
    const reason = error instanceof Error ? error.message : String(error);
    throw new SetupError(`Nothing was adopted. ${reason}\n\`haricot adopt --plan\` prints the classes.`, {
      cause: error,
    });
  }
}
