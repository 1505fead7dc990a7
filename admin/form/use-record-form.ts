import { useSettled } from "../hooks/use-settled.js";
import type { Member } from "../model/members.js";
import type { Row } from "../model/row.js";
import { changesOf, type Drafts, draftsOf, isWritable } from "./drafts.js";
import { conflictsOf, editsWhere, layOver, rebase, unsavedOf, withTyping } from "./edits.js";
import { type EditsState, useEdits } from "./use-edits.js";
import { type FormSave, type SaveOptions, useFormSave } from "./use-form-save.js";

// Half an email address is not yet a mistake.
const TYPING_PAUSE_MS = 600;

export interface RecordFormOptions extends SaveOptions {
  /** Names the form's stored drafts and pending writes. */
  readonly formKey: string;
  readonly members: readonly Member[];
  /** The record that the edits apply to; absent on create. */
  readonly row?: Row;
  readonly prefill?: Drafts;
}

export interface RecordFormState
  extends
    Pick<EditsState, "dirty" | "earlier" | "restoreEarlier" | "dropEarlier" | "forget">,
    Omit<FormSave, "run" | "cancelNext"> {
  readonly drafts: Drafts;
  readonly conflicts: readonly Member[];
  readonly errorOf: (name: string) => string | undefined;
  readonly change: (name: string, draft: string) => void;
  /** Gives up the user's own values for these names, and saves the rest. */
  readonly resolve: (theirs: readonly string[]) => void;
}

/**
 * Holds only what the user has typed, and lays it over the record. So no new copy of the record can wipe
 * their typing, and the inputs that they left alone follow it.
 */
export function useRecordForm({ prefill, ...options }: RecordFormOptions): RecordFormState {
  const { formKey, members, row } = options;
  const inputs = members.filter((member) => isWritable(member, row));
  const start = { ...draftsOf(inputs, row), ...prefill };
  const typing = useEdits(formKey, inputs, start);
  const { edits, setEdits } = typing;
  const { run, cancelNext, ...save } = useFormSave({ ...options, inputs, start, typing });
  const { phase } = save;
  const drafts = layOver(start, edits);
  const conflicts = row ? conflictsOf(edits, start) : [];
  const { errors } = changesOf(inputs, drafts, row);
  const settled = useSettled(edits, TYPING_PAUSE_MS);
  const { errors: settledErrors } = changesOf(inputs, layOver(start, settled), row);

  function errorOf(name: string): string | undefined {
    const failure = phase.kind === "editing" ? phase.failure : undefined;
    const refused = failure?.byInput[name];
    if (refused !== undefined) return failure?.drafts[name] === drafts[name] ? refused : errors[name];
    return name in settled && name in settledErrors ? errors[name] : undefined;
  }

  return {
    ...typing,
    ...save,
    drafts,
    conflicts: inputs.filter(({ name }) => conflicts.includes(name)),
    errorOf,
    change(name, draft) {
      // Otherwise a waiting save could send a half-typed word.
      if (!save.pending.some((member) => member.name === name)) cancelNext();
      setEdits((now) => withTyping(now, start, name, draft));
    },
    resolve(theirs) {
      const mine = rebase(
        editsWhere(unsavedOf(edits, start), (_, name) => !theirs.includes(name)),
        start,
      );
      setEdits(() => mine);
      run(mine, phase.kind === "conflict" && phase.stay);
    },
  };
}
