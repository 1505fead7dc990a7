// Which tabs of the panel are open, so that one takes up only the drafts and writes that another has left behind.
// Web Locks would tell, but are missing over plain HTTP.
import { randomId, readStored, removeStored, store, storedKeys, watchStored } from "./browser-storage.js";

export const TAB_PREFIX = "haricot.tab/";

/** New with each load of the page. */
export const THIS_TAB = randomId();

export const isOpenElsewhere = (tab: string): boolean => tab !== THIS_TAB && readStored(TAB_PREFIX + tab) !== undefined;

export const hasOtherTabs = (): boolean => storedKeys(TAB_PREFIX).some((key) => key !== TAB_PREFIX + THIS_TAB);

/** Marks this tab as open for as long as it is. */
export function announceTab(): void {
  const key = TAB_PREFIX + THIS_TAB;
  const mark = (): void => void store(key, true);
  // A tab that crashed has left its mark. So all marks are removed, and open tabs set theirs again.
  storedKeys(TAB_PREFIX).forEach(removeStored);
  mark();
  watchStored([key], mark);
  addEventListener("pageshow", mark);
  addEventListener("pagehide", () => removeStored(key));
}
