import { useRef, useState } from "react";
import { useRefresh } from "react-admin";
import type { ResourceMeta } from "../../engine/model/meta.js";
import { errorsAt, sendBatch } from "../api/batch.js";
import { hasCode, messageOf, RequestError } from "../api/request.js";
import { useAfterWrite } from "../api/use-after-write.js";
import { type Drafts, isBlank, takesEmptyText, valuesOf } from "../form/drafts.js";
import { useLookUp } from "../form/use-look-up.js";
import { type Member, membersOf } from "../model/members.js";
import { type Row, titleOf } from "../model/row.js";
import { countOf } from "../model/wording.js";
import { readAgain } from "../rows/read-again.js";
import { fitsCell } from "../rows/row-edits.js";
import { splitDraft } from "../widgets/parts/unread.js";
import { type DialogWriter, useDialogWrite } from "../writes/use-dialog-write.js";

interface BulkEdit {
  /** The ticked rows, less those found to be deleted. */
  readonly rows: readonly Row[];
  /** Its keys are the members that the user has chosen to change. */
  readonly drafts: Drafts;
  readonly setDrafts: (drafts: Drafts) => void;
  /** The names of the chosen members that are to lose their value. */
  readonly cleared: readonly string[];
  readonly setCleared: (names: readonly string[]) => void;
  readonly errors: Readonly<Record<string, string>>;
  /** Why the last save failed. */
  readonly messages: readonly string[];
  /** No response came, so the message itself says whether it was saved. */
  readonly isUnreachable: boolean;
  readonly saving: boolean;
  readonly writer: DialogWriter;
  readonly save: () => Promise<void>;
  readonly cancel: () => void;
}

/** The members that several records can be given one value of. */
export function bulkMembersOf(resource: ResourceMeta): Member[] {
  return membersOf(resource).filter((member) => member.writable === "always" && !member.unique && fitsCell(member));
}

export const mayClear = (member: Member): boolean => !member.required || takesEmptyText(member);

/** An input that is left empty is a mistake, since it would erase the value of every row. */
function readInputs(
  chosen: readonly Member[],
  drafts: Drafts,
  cleared: readonly string[],
): ReturnType<typeof valuesOf> {
  const { changes, errors } = valuesOf(chosen, { ...drafts, ...Object.fromEntries(cleared.map((name) => [name, ""])) });
  const empty = chosen.filter((member) => {
    const { read, unread = "" } = splitDraft(drafts[member.name] ?? "");
    const isEmpty = isBlank(read + unread) || changes[member.name] === null;
    return isEmpty && mayClear(member) && !cleared.includes(member.name);
  });
  const asked = empty.map(({ name }) => [name, "Give a value, or choose to clear it."] as const);
  return { changes, errors: { ...errors, ...Object.fromEntries(asked) } };
}

export function useBulkEdit(resource: ResourceMeta, selected: readonly Row[], onDone: () => void): BulkEdit {
  const afterWrite = useAfterWrite();
  const writer = useDialogWrite(onDone);
  const refresh = useRefresh();
  const lookUp = useLookUp();
  const [rows, setRows] = useState(selected);
  const [drafts, setDrafts] = useState<Drafts>({});
  const [tried, setTried] = useState(false);
  const [saving, setSaving] = useState(false);
  const [messages, setMessages] = useState<readonly string[]>([]);
  const [isUnreachable, setIsUnreachable] = useState(false);
  const [cleared, setCleared] = useState<readonly string[]>([]);
  // State changes only at the next render, which a second Enter can beat.
  const underWay = useRef(false);
  const members = bulkMembersOf(resource);
  const chosen = members.filter(({ name }) => name in drafts);
  const titlesOf = (some: readonly Row[]): string => some.map((row) => `“${titleOf(resource, row)}”`).join(", ");

  /** Reads the rows again, and says what others have done to them. */
  async function catchUp(): Promise<string[]> {
    const now = await readAgain(resource, rows);
    setRows(rows.flatMap(({ id }) => now.get(id) ?? []));
    const gone = rows.filter(({ id }) => !now.has(id));
    const changed = rows.filter(({ id, version }) => now.has(id) && now.get(id)?.version !== version);
    const advice =
      now.size > 0 ? `Try again to change the remaining ${countOf(resource, now.size)}.` : "Nothing is left to change.";
    return [
      gone.length > 0 ? `Someone else has deleted ${titlesOf(gone)}. ${advice}` : [],
      changed.length > 0
        ? `Someone else has changed ${titlesOf(changed)} meanwhile. Try again to give them your values all the same.`
        : [],
    ].flat();
  }

  async function explain(error: unknown): Promise<string[]> {
    const overtaken = hasCode(error, "STALE") || hasCode(error, "NOT_FOUND") ? await catchUp() : [];
    if (overtaken.length > 0) return overtaken;
    const byRow = rows.flatMap((row, position) =>
      Object.entries(errorsAt(error instanceof RequestError ? error.errors : {}, "operations", position)).map(
        ([head, message]) =>
          [titleOf(resource, row), members.find(({ name }) => name === head)?.label ?? head, message]
            .filter(Boolean)
            .join(": "),
      ),
    );
    return byRow.length > 0 ? byRow : [messageOf(error)];
  }

  async function send(): Promise<void> {
    await lookUp(chosen, drafts);
    setTried(true);
    const { changes: data, errors } = readInputs(chosen, drafts, cleared);
    if (Object.keys(errors).length > 0) return;
    try {
      await sendBatch(
        (path, options) => writer.write(path, options, { label: `Your change to ${countOf(resource, rows.length)}` }),
        resource.path,
        rows.map((row) => ({ op: "update", row, data })),
      );
      await afterWrite(`Changed ${countOf(resource, rows.length)}.`);
      onDone();
    } catch (error) {
      setIsUnreachable(hasCode(error, "UNREACHABLE"));
      setMessages(await explain(error).catch((other: unknown) => [messageOf(other)]));
    }
  }

  return {
    rows,
    drafts,
    setDrafts,
    cleared,
    setCleared,
    errors: tried ? readInputs(chosen, drafts, cleared).errors : {},
    messages,
    isUnreachable,
    saving,
    writer,
    async save() {
      if (underWay.current || rows.length === 0) return;
      underWay.current = true;
      setSaving(true);
      setMessages([]);
      await send();
      setSaving(false);
      underWay.current = false;
    },
    cancel() {
      // The list still shows the rows that were found to be gone.
      if (rows.length < selected.length) refresh();
      writer.cancel();
    },
  };
}
