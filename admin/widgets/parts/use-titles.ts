import { useGetMany } from "react-admin";
import type { RelationMeta } from "../../../engine/model/meta.js";
import { markedTitleOf } from "../../archive/archived.js";
import type { Row } from "../../model/row.js";
import { useReadable } from "../../model/use-readable.js";

/** Names related records by id. Only those that are not among `known` are fetched, all together. */
export function useTitles(
  link: RelationMeta | undefined,
  ids: readonly string[],
  known: readonly Row[],
): (id: string) => string {
  const target = useReadable(link?.resource);
  const title = link?.title ?? [];
  const rows = new Map(known.map((row) => [String(row.id), row]));
  const missing = ids.filter((id) => !rows.has(id));
  const { data: fetched = [] } = useGetMany<Row>(
    target?.path ?? "",
    { ids: missing, meta: { fields: [...new Set(["id", ...title])] } },
    { enabled: target !== undefined && missing.length > 0, placeholderData: (previous) => previous },
  );
  for (const row of fetched) rows.set(String(row.id), row);
  return (id) => markedTitleOf({ title }, rows.get(id) ?? { id });
}
