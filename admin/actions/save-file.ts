import type { ActionFile, ActionRun } from "../../engine/model/actions.js";

const TIME_TO_SAVE_MS = 60_000;

function addressOf({ base64 }: ActionFile): string {
  const bytes = Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
  // Under its own type, a page of HTML could be opened with the panel's origin.
  const address = URL.createObjectURL(new Blob([bytes], { type: "application/octet-stream" }));
  setTimeout(() => URL.revokeObjectURL(address), TIME_TO_SAVE_MS);
  return address;
}

/** Hands the run's file, if it has one, to the browser's downloads. A job's file is on the server. */
export function saveFileOf({ file, download }: ActionRun): void {
  const found = file ? { name: file.name, url: addressOf(file) } : download;
  if (found) Object.assign(document.createElement("a"), { download: found.name, href: found.url }).click();
}
