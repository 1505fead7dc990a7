import { snakeCase } from "change-case";
import { tableName } from "../../engine/model/table-ref.js";
import { inline } from "./print-class.js";
import type { UnfinishedClass } from "./unfinished-class.js";

/** A relation to the class itself can also name an author, or an earlier version. */
const TO_PARENT = /parent|reportsTo|manager|supervisor|boss|^p(id)?$/i;
const PLACEHOLDER = /(-?\d+) seems to stand for none/;

/** A remark for the class, if one of its relations seems to lead to a record's parent. */
export function treeHint({ name, table, members, findings }: UnfinishedClass): string[] {
  const parent = members.find(
    (one) => one.decorator === "BelongsTo" && one.target === name && TO_PARENT.test(one.name),
  );
  if (!parent) return [];
  const { column } = parent.options;
  const subject = `${tableName(table)}.${typeof column === "string" ? column : `${snakeCase(parent.name)}_id`}`;
  const [none] = findings.flatMap((one) => (one.subject === subject && PLACEHOLDER.exec(one.reason)?.[1]) || []);
  const option = none === undefined ? parent.name : { parent: parent.name, rootParent: Number(none) };
  return [`To show these records as a tree, and refuse cycles, add tree: ${inline(option)}.`];
}
