// Puts guessed relations into classes that were adopted without them. Adopt works those classes out twice more, without
// and with the guesses, and makes in each file only the changes that lead from the one to the other.
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { findTable } from "../../../engine/db/catalog/own-schema.js";
import type { Model } from "../../../engine/model/model.js";
import { tableId, tableName } from "../../../engine/model/table-ref.js";
import type { Edit } from "../accounts/adopt-accounts.js";
import { isUntouched } from "../accounts/template.js";
import type { Adopted, Member } from "../declarations.js";
import { printClass, printMember } from "../print-class.js";
import { moduleOfClass, type Project } from "../project.js";
import type { Scope } from "../scope.js";
import type { Ground, Survey } from "../survey.js";
import { ClassSource } from "./class-source.js";
import { type GuessedKey, withGuesses } from "./guess-keys.js";

interface Request {
  readonly model: Model;
  readonly project: Project;
  readonly folder: string;
  readonly scope: Scope;
  readonly survey: (ground: Ground) => Promise<Survey>;
}

export interface Accepted {
  readonly edits: readonly Edit[];
  /** The classes whose tables turn out to be join tables. */
  readonly removed: readonly string[];
  /** The guesses that would undo an edit of the user's. */
  readonly left: readonly GuessedKey[];
}

const isToMany = ({ decorator }: Member): boolean => decorator === "HasMany" || decorator === "ManyToMany";

/** What a to-many relation is, whatever its name. */
const identityOf = ({ decorator, target, leading = [], options }: Member): string =>
  JSON.stringify([decorator, target, leading[1], options.table, options.inverse]);

/** Both classes list their columns in the same order. */
const replacedIn = (plain: Adopted, inferred: Adopted): (readonly [Member, Member])[] =>
  plain.members.flatMap((old, place) => {
    const member = inferred.members[place];
    return member?.decorator === "BelongsTo" && old.decorator !== "BelongsTo" ? [[old, member] as const] : [];
  });

export async function acceptGuesses(request: Request, guesses: readonly GuessedKey[]): Promise<Accepted> {
  const { model, project, folder, scope } = request;
  const adopted = model.resources.flatMap(({ name, plural, existing, table }) => {
    const [file, live] = [project.files.get(name), findTable(scope.catalog, table)];
    return existing && file !== undefined && live ? { name, plural, file, live } : [];
  });
  const own = guesses.filter(({ source }) => adopted.some(({ live }) => live === source));
  if (own.length === 0) return { edits: [], removed: [], left: [] };

  const moduleOf = (className: string): string => moduleOfClass(project, className);
  const ground = {
    vacated: adopted.map(({ name }) => name),
    names: new Map(adopted.map(({ name, plural, live }) => [tableId(live), { name, plural }])),
  };
  const surveyWith = async (taken: readonly GuessedKey[]): Promise<Map<string, Adopted>> => {
    const only = { ...scope, tables: adopted.map(({ live }) => live) };
    const { classes } = await request.survey({ ...ground, scope: withGuesses(only, taken) });
    return new Map(classes.map((one) => [one.name, one]));
  };
  const plain = await surveyWith([]);
  const files = [];
  for (const one of adopted) files.push({ ...one, before: await readFile(join(folder, one.file), "utf8") });

  let inferred = await surveyWith(own);
  const edited = files.filter(({ name, before }) => {
    const [old, next, source] = [plain.get(name), inferred.get(name), new ClassSource(before, name)];
    if (!old || !next) return old && !isUntouched(before, printClass(old, moduleOf));
    return replacedIn(old, next).some(
      ([field]) => !isUntouched(source.memberText(field.name) ?? "", printMember(field)),
    );
  });
  const left = own.filter(({ source }) => edited.some(({ live }) => live === source));
  const taken = own.filter((guess) => !left.includes(guess));
  if (left.length > 0) inferred = await surveyWith(taken);

  const edits = files.flatMap(({ name, file, live, before }): Edit | [] => {
    const [old, next] = [plain.get(name), inferred.get(name)];
    if (!old) return [];
    if (!next) return { name: file, before, reason: `goes, since ${tableName(live)} is a join table` };
    const source = new ClassSource(before, name);
    const replaced = replacedIn(old, next);
    const known = old.members.filter(isToMany).map(identityOf);
    const lists = next.members.filter((member) => isToMany(member) && !known.includes(identityOf(member)));
    const added = [...replaced.map(([, relation]) => relation), ...lists];
    if (added.length === 0) return [];
    for (const [field, relation] of replaced) source.replaceField(field.name, relation);
    for (const list of lists) source.append(list);
    for (const remark of next.remarks.filter((text) => !old.remarks.includes(text))) source.remark(remark);
    source.importFor(added, moduleOf);
    return { name: file, before, after: source.text, reason: `gets ${added.map((member) => member.name).join(", ")}` };
  });
  return { edits, removed: ground.vacated.filter((name) => plain.has(name) && !inferred.has(name)), left };
}
