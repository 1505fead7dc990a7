import { InvalidValue } from "../../../engine/model/field-type.js";

/** Starts the draft while a file is on its way, so that the form counts as changed and cannot be saved without it. */
export const UNDER_WAY = "\0";

export const isUnderWay = (draft: string): boolean => draft.startsWith(UNDER_WAY);

export function fromUploadDraft(draft: string): string | null {
  if (isUnderWay(draft)) throw new InvalidValue(`"${draft.slice(1)}" was not sent to its end. Choose it again.`);
  return draft.trim() || null;
}
