import { type Sql, sql } from "../../db/sql.js";
import type { Value } from "../../model/field-type.js";
import { columnsOf } from "../../model/parts.js";
import type { Tree } from "../../model/tree.js";
import type { Context } from "../context.js";
import type { SqlBuilder } from "../sql/builder.js";
import type { ReadyWrite } from "../write/plan/plan.js";
import { idOf, newTexts } from "../write/rows/new-row.js";

/** Whether the write may place its record under another. A move to the top can make no cycle. */
export function namesParent({ resource, values }: ReadyWrite): boolean {
  const { parent, rootParent } = resource.tree as Tree;
  const own = values.get(parent.field);
  if (own !== undefined) return own !== null && own !== rootParent;
  return columnsOf(parent.field).some((part) => !resource.key.has(part) && (values.get(part) ?? null) !== null);
}

/** The id of a new record, unless it is one that nothing can have pointed to. */
export function chosenId({ transaction }: Context, write: ReadyWrite): Value | undefined {
  // An import can bring its own UUIDs.
  const isRandom = write.resource.idSource.kind === "uuid" && !write.restores && !transaction?.isOpenEnded;
  return isRandom ? undefined : idOf(write.resource, newTexts(write, []));
}

/** `from … where …` over the rows that have one of these ids for their parent. */
export function childrenOf(builder: SqlBuilder, { parent }: Tree, ids: readonly Value[]): Sql {
  const alias = builder.alias();
  const texts = ids.map((id) => parent.target.key.toText(id));
  return sql`from ${builder.table(parent.source, alias)} where ${builder.targetId(parent, alias).isAmong(texts)}`;
}
