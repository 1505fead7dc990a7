import { useState } from "react";
import type { Identifier, ListControllerResult } from "react-admin";
import type { ResourceMeta } from "../../engine/model/meta.js";
import { allows, bulkActionsOf } from "../actions/open-actions.js";
import { mayDo, type Row } from "../model/row.js";

export interface Selection {
  /** Only ever rows that are on the screen. */
  readonly rows: readonly Row[];
  /** Those that this user may change, delete or run an action on. */
  readonly selectable: readonly Row[];
  readonly select: (rows: readonly Row[]) => void;
}

/** Ticks belong to one page of one search. react-admin's own selection outlives both, and so holds hidden rows. */
export function useSelection(
  resource: ResourceMeta,
  { data = [], filterValues, sort, page, perPage }: ListControllerResult<Row>,
): Selection {
  const view = JSON.stringify([filterValues, sort, page, perPage]);
  const [ticked, setTicked] = useState<{ view: string; ids: readonly Identifier[] }>({ view, ids: [] });
  if (ticked.view !== view) setTicked({ view, ids: [] });
  const actions = bulkActionsOf(resource);
  const selectable = data.filter(
    (row) =>
      mayDo(resource, "update", row) || mayDo(resource, "delete", row) || actions.some((action) => allows(row, action)),
  );
  return {
    selectable,
    rows: selectable.filter(({ id }) => ticked.ids.includes(id)),
    select: (rows) => setTicked({ view, ids: rows.map(({ id }) => id) }),
  };
}
