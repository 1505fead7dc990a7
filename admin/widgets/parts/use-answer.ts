import { useEffect, useSyncExternalStore } from "react";
import type { Member } from "../../model/members.js";
import { useReadable } from "../../model/use-readable.js";
import { type Answer, answerFor, lookUp, onAnswers, typedName } from "./lookups.js";

interface Lookup {
  readonly answer?: Answer;
  /** A name is typed, and nothing is known of it yet. */
  readonly isOpen: boolean;
}

/** What the name typed in a picker stands for. It is looked up once the user has left the input. */
export function useAnswer(member: Member, draft: string, hasLeft: boolean): Lookup {
  const target = useReadable(member.link?.resource);
  const answer = useSyncExternalStore(onAnswers, () => answerFor(member, draft));
  const name = answer ? undefined : typedName(member, draft);
  useEffect(() => {
    if (target && name !== undefined && hasLeft) void lookUp(target, name);
  }, [target, name, hasLeft]);
  return { answer, isOpen: name !== undefined };
}
