import { useRef, useState } from "react";
import type { Identifier } from "react-admin";
import type { ResourceMeta } from "../../../engine/model/meta.js";
import { errorsAt, sendBatch } from "../../api/batch.js";
import { hasCode, messageOf, RequestError } from "../../api/request.js";
import { useAfterWrite } from "../../api/use-after-write.js";
import { useWrite, type Writer } from "../../api/use-write.js";
import { changesOf } from "../../form/drafts.js";
import { useLookUp } from "../../form/use-look-up.js";
import { useHasLeft } from "../../hooks/use-has-left.js";
import { type Member, membersOf } from "../../model/members.js";
import { paths } from "../../model/paths.js";
import type { Row } from "../../model/row.js";
import { countOf } from "../../model/wording.js";
import { readAgain } from "../../rows/read-again.js";
import { baseOf, editOf, fitsCell, placeOnCells, rebaseRow, type RowEdit, withCell } from "../../rows/row-edits.js";
import { widgetOf } from "../../widgets/registry.js";
import { untilKnown } from "../../writes/page-writes.js";

export interface Cell {
  readonly id: Identifier;
  readonly name: string;
}

export interface Grid {
  /** The members that can be edited in a cell. */
  readonly cells: readonly Member[];
  readonly editing: boolean;
  readonly setEditing: (editing: boolean) => void;
  /** They outlast paging, sorting and filtering. */
  readonly edits: readonly RowEdit[];
  /** The one cell that is an input. */
  readonly active?: Cell;
  readonly activate: (cell: Cell | undefined) => void;
  readonly change: (row: Row, member: Member, draft: string) => void;
  readonly saving: boolean;
  /** A pending write holds the typing. It goes on without the page, and brings the typing back if it fails. */
  readonly isSent: boolean;
  readonly failure?: string;
  readonly writer: Writer<readonly RowEdit[]>;
  readonly save: () => Promise<void>;
  /** Without an id, every row's. */
  readonly discard: (id?: Identifier) => void;
}

const MEND = "Nothing is saved yet. Mend what is marked, then save again.";
const OVERTAKEN =
  "Nothing is saved yet: someone else has changed some of these records. Save again to keep your values.";

const hasTyping = ({ drafts }: RowEdit): boolean => Object.keys(drafts).length > 0;

export function useGrid(resource: ResourceMeta): Grid {
  const afterWrite = useAfterWrite();
  const lookUp = useLookUp();
  const [editing, setEditing] = useState(false);
  const [edits, setEdits] = useState<readonly RowEdit[]>([]);
  const [active, activate] = useState<Cell>();
  const [saving, setSaving] = useState(false);
  const [failure, setFailure] = useState<string>();
  const [isSent, setIsSent] = useState(false);
  const underWay = useRef(false);
  const hasLeft = useHasLeft();
  const writer = useWrite<readonly RowEdit[]>({
    form: `${paths.list(resource.path)} cells`,
    isBusy: () => underWay.current,
    onReturn(returned, error) {
      setEdits((all) => [
        ...returned.map((edit) => ({ ...edit, drafts: { ...edit.drafts, ...editOf(all, edit.row.id)?.drafts } })),
        ...all.filter(({ row }) => !editOf(returned, row.id)),
      ]);
      setEditing(true);
      setFailure(
        `A change that you sent earlier is back in the cells. ${error.code === "UNREACHABLE" ? error.message : "It was not saved."}`,
      );
    },
  });
  const cells = membersOf(resource).filter(
    (member) => resource.can.update && member.writable === "always" && fitsCell(member) && !widgetOf(member).bulky,
  );

  async function explain(error: unknown): Promise<string> {
    if (hasCode(error, "STALE") || hasCode(error, "NOT_FOUND")) {
      const now = await readAgain(
        resource,
        edits.map(({ row }) => row),
      );
      setEdits(edits.map((edit) => rebaseRow(edit, now.get(edit.row.id), cells)).filter(hasTyping));
      return OVERTAKEN;
    }
    const errors = error instanceof RequestError ? error.errors : {};
    const marked = edits.map((edit, position) => ({
      ...edit,
      messages: placeOnCells(errorsAt(errors, "operations", position), cells),
    }));
    setEdits(marked);
    return marked.some(({ messages }) => Object.keys(messages).length > 0) ? MEND : messageOf(error);
  }

  /** Resolves to the reason where nothing was saved. */
  async function send(): Promise<string | undefined> {
    await lookUp(cells, ...edits.map(({ drafts }) => drafts));
    if (hasLeft()) return undefined;
    const parsed = edits.map((edit) => ({ edit, ...changesOf(cells, edit.drafts, edit.row) }));
    if (parsed.some(({ errors }) => Object.keys(errors).length > 0)) {
      setEdits(parsed.map(({ edit, errors }) => ({ ...edit, messages: errors })));
      return MEND;
    }
    const details = { label: `Your change to ${countOf(resource, edits.length)}`, draft: edits };
    setIsSent(true);
    try {
      await sendBatch(
        // The cells stay locked until it is known which versions they have.
        (path, options) => untilKnown(writer.write(path, options, details)),
        resource.path,
        parsed.map(({ edit, changes }) => ({ op: "update", row: edit.row, data: changes })),
      );
    } catch (error) {
      return explain(error).catch(messageOf);
    }
    // The cells keep the typing until the list has the saved values, and their new versions.
    await afterWrite(`Saved ${countOf(resource, edits.length)}.`);
    setEdits([]);
    return undefined;
  }

  return {
    cells,
    editing,
    setEditing,
    edits,
    active,
    activate,
    saving,
    isSent,
    failure,
    writer,
    change: (row, member, draft) =>
      setEdits((all) => {
        const known = editOf(all, row.id);
        const next = withCell({ drafts: {}, ...known, row: baseOf(known, row) }, member, draft);
        return (known ? all.map((edit) => (edit === known ? next : edit)) : [...all, next]).filter(hasTyping);
      }),
    async save() {
      if (underWay.current || edits.length === 0) return;
      underWay.current = true;
      activate(undefined);
      setSaving(true);
      setFailure(undefined);
      setFailure(await send());
      setSaving(false);
      setIsSent(false);
      underWay.current = false;
    },
    discard(id) {
      setEdits(id === undefined ? [] : edits.filter(({ row }) => row.id !== id));
      activate(undefined);
      setFailure(undefined);
    },
  };
}
