import { useEffect, useRef, useState } from "react";
import { RequestError } from "../api/request.js";
import { useWrite, type Write, type Writer } from "../api/use-write.js";
import { useHasLeft } from "../hooks/use-has-left.js";
import type { Member } from "../model/members.js";
import type { Row } from "../model/row.js";
import { widgetOf } from "../widgets/registry.js";
import { whatBecameOfIt } from "../writes/describe-write.js";
import { untilKnown } from "../writes/page-writes.js";
import { useWriteQueue } from "../writes/write-queue-provider.js";
import { type Changes, changesOf, type Drafts, draftsOf } from "./drafts.js";
import { conflictsOf, type Edits, editsWhere, layOver, rebase, unsentOf } from "./edits.js";
import { type Failure, placeErrors } from "./failure.js";
import type { EditsState, FormDraft } from "./use-edits.js";
import { useLookUp } from "./use-look-up.js";

export interface SaveOptions {
  /** Resolves to the saved record. With `created`, the changes are to that record, which this form has made. */
  readonly send: (changes: Changes, write: Write, created?: Row) => Promise<Row>;
  /** Says that it is saved. Resolves to the record, if this form goes on showing it. */
  readonly finish: (saved: Row, stay: boolean) => Promise<Row | undefined>;
  /** Replaces the form's record with the record as it is now. */
  readonly reload?: () => Promise<void>;
}

interface FormParts extends SaveOptions {
  readonly formKey: string;
  readonly members: readonly Member[];
  readonly inputs: readonly Member[];
  readonly row?: Row;
  readonly start: Drafts;
  readonly typing: EditsState;
}

type Phase =
  | { readonly kind: "editing"; readonly failure?: Failure }
  | { readonly kind: "saving"; readonly stay: boolean }
  /** The user has stopped waiting, and may type on while the panel finds out what became of the save. */
  | { readonly kind: "inDoubt" }
  /** `before` is the record that the user was looking at. */
  | { readonly kind: "conflict"; readonly stay: boolean; readonly before: Row };

/** A create that was saved after all, when the form no longer held what it had sent. */
interface Created {
  readonly record: Row;
  readonly sent: Edits;
}

export interface FormSave {
  readonly phase: Phase;
  readonly writer: Writer<FormDraft>;
  /** The inputs that are still at work, as on an upload. */
  readonly pending: readonly Member[];
  /** The user has asked to save, which waits for those inputs, or until the doubt is over. */
  readonly savesNext: boolean;
  readonly cancelNext: () => void;
  /** The user must say whether the typing since then corrects this record or makes another. */
  readonly created?: { readonly record: Row; readonly changed: readonly Member[] };
  readonly run: (edits: Edits, stay: boolean) => void;
  readonly submit: (stay: boolean) => void;
  readonly correctCreated: () => void;
  readonly createAnother: () => void;
  readonly backToEditing: () => void;
}

export function useFormSave(parts: FormParts): FormSave {
  const { formKey, members, inputs, row, start, typing, send, finish, reload } = parts;
  const { edits } = typing;
  const lookUp = useLookUp();
  const [queue, writes] = useWriteQueue();
  const [phase, setPhase] = useState<Phase>({ kind: "editing" });
  const [created, setCreated] = useState<Created>();
  const [next, setNext] = useState<{ readonly stay: boolean }>();
  // State changes only at the next render, which a second Enter can beat.
  const underWay = useRef(false);
  const hasLeft = useHasLeft();
  const writer = useWrite<FormDraft>({
    form: formKey,
    isBusy: () => underWay.current,
    onReturn: (draft, error) => typing.takeBack(draft, whatBecameOfIt(error)),
  });
  const latest = useRef(edits);
  useEffect(() => void (latest.current = edits));

  function changedSince(sent: Edits, now: Edits): Member[] {
    const [before, after] = [layOver(start, sent), layOver(start, now)];
    return inputs.filter(({ name }) => before[name] !== after[name]);
  }

  /** Undefined once the page is moving on. */
  async function afterSave(saved: Row, sent: Edits, stay: boolean, wasInDoubt: boolean): Promise<Phase | undefined> {
    const typedSince = wasInDoubt && changedSince(sent, latest.current).length > 0;
    if (typedSince && !row) {
      setCreated({ record: saved, sent });
      setNext(undefined);
      return { kind: "editing" };
    }
    const shown = await finish(saved, stay || typedSince);
    if (!shown) {
      typing.forget();
      return undefined;
    }
    typing.setEdits((now) => rebase(unsentOf(now, sent), draftsOf(inputs, shown)));
    typing.setSent({});
    return { kind: "editing" };
  }

  async function attempt(sent: Edits, stay: boolean, correcting?: Created): Promise<Phase | undefined> {
    const sentDrafts = layOver(start, sent);
    const sentInputs = correcting ? changedSince(correcting.sent, sent) : inputs;
    await lookUp(sentInputs, sentDrafts);
    if (hasLeft()) return undefined;
    const { changes, errors: byInput } = changesOf(sentInputs, sentDrafts, correcting?.record ?? row);
    if (Object.keys(byInput).length > 0)
      return { kind: "editing", failure: { messages: [], byInput, drafts: sentDrafts } };
    if (row && conflictsOf(sent, start).length > 0) return { kind: "conflict", stay, before: row };

    const draft = typing.draftOf(editsWhere(sent, (_, name) => sentInputs.some((input) => input.name === name)));
    const write: Write = (path, options, details) => writer.write(path, options, { ...details, draft });
    const failed = (error: unknown): Phase => ({ kind: "editing", failure: placeErrors(error, members, sentDrafts) });
    let wasInDoubt = false;
    typing.setSent(sent);
    try {
      const saved = await untilKnown(send(changes, write, correcting?.record), () => {
        wasInDoubt = true;
        setPhase({ kind: "inDoubt" });
      });
      typing.dropIfSaved(sent);
      return await afterSave(saved, sent, stay, wasInDoubt);
    } catch (error) {
      typing.setSent(correcting?.sent ?? {});
      // A stale child is named in `errors`, and the child rows handle it.
      const isOwn = error instanceof RequestError && error.code === "STALE" && Object.keys(error.errors).length === 0;
      if (!isOwn || !row || !reload) return failed(error);
      return reload().then((): Phase => ({ kind: "conflict", stay, before: row }), failed);
    }
  }

  async function run(sent: Edits, stay: boolean, correcting?: Created): Promise<void> {
    if (underWay.current) return;
    underWay.current = true;
    setPhase({ kind: "saving", stay });
    const after = await attempt(sent, stay, correcting);
    if (!after) return;
    underWay.current = false;
    setPhase(after);
  }

  const drafts = layOver(start, edits);
  const pending = inputs.filter((member) => widgetOf(member).isPending?.(drafts[member.name] ?? ""));
  useEffect(() => {
    if (!next || phase.kind !== "editing" || pending.length > 0) return;
    setNext(undefined);
    void run(edits, next.stay);
  }, [phase, pending.length]);

  // An earlier visit's save may have gone through since the record was read. It is the user's own, and no conflict.
  const savedEarlier = writes.findLast(
    ({ form, state, key }) => form === formKey && state === "saved" && !queue.attended.has(key),
  );
  useEffect(() => void (savedEarlier && reload?.().catch(() => undefined)), [savedEarlier?.key]);

  return {
    phase,
    writer,
    pending,
    savesNext: next !== undefined,
    cancelNext: () => setNext(undefined),
    created: created && { record: created.record, changed: changedSince(created.sent, edits) },
    run: (sent, stay) => void run(sent, stay),
    submit(stay) {
      if (phase.kind === "inDoubt") {
        setNext({ stay });
        queue.hurry();
      } else if (pending.length > 0 && !created) setNext({ stay });
      else if (!created) void run(edits, stay);
    },
    correctCreated: () => void run(edits, false, created),
    createAnother() {
      setCreated(undefined);
      typing.setSent({});
      void run(edits, false);
    },
    backToEditing: () => setPhase({ kind: "editing" }),
  };
}
