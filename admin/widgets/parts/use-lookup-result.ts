import { useEffect, useSyncExternalStore } from "react";
import type { Member } from "../../model/members.js";
import { useReadable } from "../../model/use-readable.js";
import { type LookupResult, lookUp, onResults, resultFor, typedName } from "./lookups.js";

interface Lookup {
  readonly result?: LookupResult;
  /** A name is typed, and nothing is known of it yet. */
  readonly isOpen: boolean;
}

/** What the name typed in a picker stands for. It is looked up once the user has left the input. */
export function useLookupResult(member: Member, draft: string, hasLeft: boolean): Lookup {
  const target = useReadable(member.link?.resource);
  const result = useSyncExternalStore(onResults, () => resultFor(member, draft));
  const name = result ? undefined : typedName(member, draft);
  useEffect(() => {
    if (target && name !== undefined && hasLeft) void lookUp(target, name);
  }, [target, name, hasLeft]);
  return { result, isOpen: name !== undefined };
}
