import { useEffect, useRef } from "react";
import { useLocation } from "react-router-dom";

// Kept up to date by every user of the hook, of which the panel's frame is one.
let shownKey: string | undefined;

/** Tells, after a wait, whether the user has gone to another page. Being unmounted by a refetch does not count. */
export function useHasLeft(): () => boolean {
  const { key } = useLocation();
  const last = useRef({ key, isMounted: true });
  useEffect(() => {
    shownKey = key;
    last.current = { key, isMounted: true };
    return () => void (last.current.isMounted = false);
  }, [key]);
  return () => !last.current.isMounted && last.current.key !== shownKey;
}
