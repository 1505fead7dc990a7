// The fields by which people know a new class's records, and those in which they search.
import { uniqueKeysOf } from "./columns.js";
import type { Member } from "./declarations.js";
import { keyColumnsOf } from "./key-of.js";
import { chooseTitle, type TitleCandidate } from "./title.js";
import type { UnfinishedClass } from "./unfinished-class.js";

const MOST_SEARCHED = 3;

const isText = ({ decorator, options }: Member): boolean => decorator === "Text" && !options.secret;

function candidatesOf({ table, members, fieldNames, sample }: UnfinishedClass): TitleCandidate[] {
  return table.columns.flatMap((column) => {
    const member = members.find(({ name }) => name === fieldNames.get(column.name));
    if (!member || !["Text", "Enum", "Integer", "BigInteger"].includes(member.decorator)) return [];
    const isUnique = uniqueKeysOf(table).some(({ columns }) => columns.length === 1 && columns[0] === column.name);
    const isWords = member.decorator === "Text" || member.decorator === "Enum";
    return { name: member.name, column: column.name, isText: isWords, isUnique, values: sample(column) };
  });
}

/** A composite id is hard to read, so its parts stand in for it. */
function titleOf(newClass: UnfinishedClass): string[] {
  const { name, key, fieldNames } = newClass;
  const columns = keyColumnsOf(key);
  const hasTextKey = columns.some(({ type }) => type.kind === "varchar" || type.kind === "text");
  const chosen = chooseTitle(name, candidatesOf(newClass), hasTextKey).map((candidate) => candidate.name);
  const parts = columns.flatMap((column) => fieldNames.get(column.name) ?? []);
  return chosen.length > 0 ? chosen : parts.length > 1 ? parts : ["id"];
}

/** `title` is the class's option, and absent where the model would choose the same. */
export function namingFieldsOf(newClass: UnfinishedClass): { title?: string | string[]; searched: Member[] } {
  const { key, table, members, fieldNames } = newClass;
  const title = titleOf(newClass);
  const texts = members.filter(isText);
  const shown = texts.filter(({ name }) => title.includes(name));
  const names = texts.filter(({ name }) => /(name|title|label|subject|email)$/i.test(name));
  const searched = [...new Set([...shown, ...names, ...texts])].slice(0, MOST_SEARCHED);
  if (title.length > 1) return { title, searched };
  // Left to itself, the model takes the first column of short text, be that a key.
  const columns = [...keyColumnsOf(key), ...table.columns];
  const first = columns.find(({ type }) => type.kind === "varchar" || type.kind === "text");
  const usual = first ? fieldNames.get(first.name) : "id";
  const isUsual = title[0] === usual && (usual === "id" || texts[0]?.name === usual);
  return { title: isUsual ? undefined : title[0], searched };
}
