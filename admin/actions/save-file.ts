import type { ActionFile } from "../../engine/model/actions.js";

const TIME_TO_SAVE_MS = 60_000;

/** Hands the file to the browser's downloads. */
export function saveFile({ name, base64 }: ActionFile): void {
  const bytes = Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
  const link = document.createElement("a");
  link.download = name;
  // Under its own type, a page of HTML could be opened with the panel's origin.
  link.href = URL.createObjectURL(new Blob([bytes], { type: "application/octet-stream" }));
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), TIME_TO_SAVE_MS);
}
