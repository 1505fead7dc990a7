import { useEffect, useEffectEvent, useState } from "react";
import { useGetList } from "react-admin";
import { flushSync } from "react-dom";
import type { FieldErrors } from "../../engine/model/errors.js";
import { errorsAt } from "../api/batch.js";
import { hasCode } from "../api/request.js";
import { useSettled } from "../hooks/use-settled.js";
import type { Member } from "../model/members.js";
import { type Row, titleOf } from "../model/row.js";
import { inSentence } from "../model/wording.js";
import { readAgain } from "../rows/read-again.js";
import { editOf, placeOnCells, startOf, withCell } from "../rows/row-edits.js";
import type { InputProps } from "../widgets/widget.js";
import {
  type ChangedChild,
  type ChildEdits,
  type ChildTable,
  type NewChild,
  readChildEdits,
  rebaseChild,
  sentChildren,
  toggleRemoved,
  writeChildEdits,
} from "./child-edits.js";
import { changesOf, type Drafts } from "./drafts.js";
import { withVersion } from "./row-loader.js";

const PER_PAGE = 10;
const TYPING_PAUSE_MS = 600;

export interface ChildLine {
  readonly key: string;
  readonly name: string;
  /** Absent for a new child. */
  readonly row?: Row;
  readonly drafts: Drafts;
  readonly removed: boolean;
  readonly messages: FieldErrors;
  readonly change: (member: Member, draft: string) => void;
  readonly toggleRemoved: () => void;
  readonly discard: () => void;
}

interface ChildRowsState {
  readonly lines: readonly ChildLine[];
  readonly isLoading: boolean;
  readonly error: Error | null;
  readonly page: number;
  readonly hasNextPage: boolean;
  readonly setPage: (page: number) => void;
  readonly add: () => void;
}

/**
 * A page of the stored children, any others that the user has changed, and the new ones. `onOvertaken` runs once the
 * rows say what others have done to them.
 */
export function useChildRows(
  { member, row: parent, draft, onChange, refusal }: InputProps,
  table: ChildTable,
  onOvertaken: () => void,
): ChildRowsState {
  const { target, backKey, cells } = table;
  const [page, setPage] = useState(1);
  const {
    data: stored,
    pageInfo,
    error,
  } = useGetList<Row>(
    target.path,
    {
      filter: { [backKey]: { eq: parent?.id } },
      sort: { field: "id", order: "ASC" },
      pagination: { page, perPage: PER_PAGE },
      meta: withVersion(target),
    },
    { enabled: parent !== undefined, placeholderData: (previous) => previous },
  );
  const edits = readChildEdits(draft);
  const { changed, added } = edits;
  const update = (part: Partial<ChildEdits>): void => onChange(writeChildEdits({ ...edits, ...part }));
  const isSettled = useSettled(draft, TYPING_PAUSE_MS) === draft;

  const takeOn = useEffectEvent((now: ReadonlyMap<Row["id"], Row>) => {
    flushSync(() => update({ changed: changed.flatMap((edit) => rebaseChild(edit, now.get(edit.row.id), table)) }));
    onOvertaken();
  });
  useEffect(() => {
    if (!hasCode(refusal?.cause, "STALE") && !hasCode(refusal?.cause, "NOT_FOUND")) return;
    // If this fails, the next save is refused as this one was, and tries again.
    readAgain(
      target,
      changed.map(({ row }) => row),
    ).then(takeOn, () => undefined);
  }, [refusal?.cause]);

  function messagesOf(child: ChangedChild | NewChild): FieldErrors {
    const position = sentChildren(edits).indexOf(child);
    const stays = position >= 0 && !("removed" in child && child.removed);
    const mistakes = Object.entries(
      stays ? changesOf(cells, child.drafts, "row" in child ? child.row : undefined).errors : {},
    );
    // Until Save, a cell that the user has not reached is no mistake.
    const shown = mistakes.filter(([name]) => refusal !== undefined || (isSettled && name in child.drafts));
    return {
      ...("row" in child && child.messages),
      ...placeOnCells(errorsAt(refusal?.errors ?? {}, member.name, position), cells),
      ...Object.fromEntries(shown),
    };
  }

  function storedLine(row: Row): ChildLine {
    const edit: ChangedChild = editOf(changed, row.id) ?? { row, drafts: {} };
    const others = changed.filter((other) => other !== edit);
    const put = (next: ChangedChild): void =>
      update({
        changed: changed.includes(edit) ? changed.map((other) => (other === edit ? next : other)) : [...others, next],
      });
    return {
      key: `stored/${row.id}`,
      name: titleOf(target, edit.row),
      row: edit.row,
      drafts: edit.drafts,
      removed: edit.removed ?? false,
      messages: messagesOf(edit),
      change: (cell, typed) => put(withCell(edit, cell, typed)),
      toggleRemoved: () => put(toggleRemoved(edit)),
      discard: () => update({ changed: others }),
    };
  }

  function newLine(child: NewChild, position: number): ChildLine {
    const discard = (): void => update({ added: added.filter((other) => other !== child) });
    return {
      key: `new/${child.key}`,
      name: `new ${inSentence(target.label)} ${position + 1}`,
      drafts: child.drafts,
      removed: false,
      messages: messagesOf(child),
      change(cell, typed) {
        const { [cell.name]: _, ...others } = child.drafts;
        const drafts = typed === startOf(cell, undefined) ? others : { ...others, [cell.name]: typed };
        update({ added: added.with(position, { ...child, drafts }) });
      },
      toggleRemoved: discard,
      discard,
    };
  }

  const rows = stored ?? [];
  const elsewhere = changed.map(({ row }) => row).filter(({ id }) => !rows.some((row) => row.id === id));
  return {
    lines: [...[...rows, ...elsewhere].map(storedLine), ...added.map(newLine)],
    isLoading: parent !== undefined && !stored && !error,
    error,
    page,
    hasNextPage: pageInfo?.hasNextPage ?? false,
    setPage,
    add: () => update({ added: [...added, { key: (added.at(-1)?.key ?? 0) + 1, drafts: {} }] }),
  };
}
