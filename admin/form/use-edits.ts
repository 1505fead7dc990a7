import { useEffect, useState } from "react";
import type { Member } from "../model/members.js";
import { useSession } from "../session/session.js";
import { isSecret } from "../writes/holds-secret.js";
import type { Drafts } from "./drafts.js";
import { type Edits, editsWhere, unsavedOf, unsentOf } from "./edits.js";
import { newVisit, readEdits, storeEdits, visitsWithEdits } from "./stored-edits.js";

/** One visit's typing, as a pending write holds it. */
export interface FormDraft {
  readonly visit: string;
  readonly edits: Edits;
}

/** What an earlier visit has left, until the user says what becomes of it. */
export interface Earlier {
  readonly visit: string;
  readonly hasTyping: boolean;
  /** Why its save failed, if it got that far. */
  readonly reason?: string;
}

export interface EditsState {
  readonly edits: Edits;
  readonly setEdits: (update: (edits: Edits) => Edits) => void;
  /** Whether any typing is neither saved nor in a pending write. */
  readonly dirty: boolean;
  /** Marks edits as handed to a write. They leave the stored copy, or a later visit would save them again. */
  readonly setSent: (sent: Edits) => void;
  readonly draftOf: (edits: Edits) => FormDraft;
  /** Offers the typing of an earlier visit's write that was not saved. */
  readonly takeBack: (draft: FormDraft, reason: string) => void;
  readonly earlier?: Earlier;
  readonly restoreEarlier: () => void;
  readonly dropEarlier: () => void;
  /** Withdraws the offered draft if the user has retyped and saved it, so that it is not saved twice. */
  readonly dropIfSaved: (saved: Edits) => void;
  /** Removes the stored copy, once it is saved or given up. */
  readonly forget: () => void;
}

const isEmpty = (edits: Edits): boolean => Object.keys(edits).length === 0;

/** What the user types in a form, with a copy that outlives the page. No secret enters the copy. */
export function useEdits(form: string, inputs: readonly Member[], start: Drafts): EditsState {
  const { user } = useSession();
  const [visit] = useState(newVisit);
  const [edits, setEdits] = useState<Edits>({});
  const [sent, setSent] = useState<Edits>({});
  const editsOf = (other: string): Edits => unsavedOf(readEdits(user, form, other), start);

  function nextEarlier(): Earlier | undefined {
    for (const other of visitsWithEdits(user, form)) {
      if (other === visit) continue;
      if (!isEmpty(editsOf(other))) return { visit: other, hasTyping: true };
      storeEdits(user, form, other, {});
    }
    return undefined;
  }
  const [earlier, setEarlier] = useState(nextEarlier);

  const secrets = inputs.filter(isSecret).map(({ name }) => name);
  const storable = (some: Edits): Edits => editsWhere(unsavedOf(some, start), (_, name) => !secrets.includes(name));
  const unsent = unsentOf(edits, sent);
  const kept = storable(unsent);
  useEffect(() => storeEdits(user, form, visit, kept), [user.id, form, JSON.stringify(kept)]);

  function dropEarlier(): void {
    if (earlier) storeEdits(user, form, earlier.visit, {});
    setEarlier(nextEarlier());
  }

  return {
    edits,
    setEdits,
    dirty: !isEmpty(unsavedOf(unsent, start)),
    setSent,
    draftOf: (some) => ({ visit, edits: storable(some) }),
    takeBack(draft, reason) {
      // What was typed after it was sent is the newer.
      storeEdits(user, form, draft.visit, { ...draft.edits, ...readEdits(user, form, draft.visit) });
      setEarlier({ visit: draft.visit, hasTyping: !isEmpty(editsOf(draft.visit)), reason });
    },
    earlier,
    restoreEarlier() {
      if (!earlier) return;
      // Read anew, since another tab may have restored and saved it meanwhile.
      const restored = editsOf(earlier.visit);
      setEdits((current) => ({ ...restored, ...unsavedOf(current, start) }));
      storeEdits(user, form, earlier.visit, {});
      // Any other draft waits for the next visit, so that the two are not mixed.
      setEarlier(undefined);
    },
    dropEarlier,
    dropIfSaved(saved) {
      const offered = Object.entries(earlier ? editsOf(earlier.visit) : {});
      if (offered.every(([name, { draft }]) => saved[name]?.draft === draft) && earlier) dropEarlier();
    },
    forget: () => storeEdits(user, form, visit, {}),
  };
}
