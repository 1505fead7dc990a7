import { inline } from "./print-class.js";
import type { UnfinishedClass } from "./unfinished-class.js";

/** A relation to the class itself can also name an author, or an earlier version. */
const TO_PARENT = /parent|reportsTo|manager|supervisor|boss|^p(id)?$/i;

/** A remark for the class, if one of its relations seems to lead to a record's parent. */
export function treeHint({ name, members }: UnfinishedClass): string[] {
  const parent = members.find(
    (one) => one.decorator === "BelongsTo" && one.target === name && TO_PARENT.test(one.name),
  );
  return parent ? [`To show these records as a tree, and refuse cycles, add tree: ${inline(parent.name)}.`] : [];
}
