import { request, RequestError } from "../../api/request.js";
import type { Member } from "../../model/members.js";

interface Started {
  readonly value: string;
  readonly url: string;
  readonly method: string;
  readonly headers: Readonly<Record<string, string>>;
}

interface SendOptions {
  readonly signal: AbortSignal;
  /** From 0 to 1. */
  readonly onProgress: (share: number) => void;
}

/** `fetch` does not report how much it has sent. */
function sendBytes({ url, method, headers }: Started, file: File, { signal, onProgress }: SendOptions): Promise<void> {
  return new Promise((resolve, reject) => {
    const sending = new XMLHttpRequest();
    sending.open(method, url);
    for (const [name, value] of Object.entries(headers)) sending.setRequestHeader(name, value);
    sending.upload.addEventListener("progress", ({ loaded }) => onProgress(loaded / file.size));
    sending.addEventListener("loadend", () => {
      const { status } = sending;
      if (status >= 200 && status < 300) return resolve();
      const cause = status === 0 ? "Check your connection" : `The answer had status ${status}. Wait`;
      reject(new RequestError("UNREACHABLE", `"${file.name}" could not be sent. ${cause} and try again.`));
    });
    signal.addEventListener("abort", () => sending.abort());
    sending.send(file);
  });
}

/** Gives the value to save. */
export async function sendFile(member: Member, file: File, options: SendOptions): Promise<string> {
  const { signal } = options;
  const body = {
    resource: member.resource,
    action: member.action,
    field: member.name,
    name: file.name,
    size: file.size,
  };
  const started = await request<Started>("files", { method: "POST", body, signal, repeatable: true });
  signal.throwIfAborted();
  await sendBytes(started, file, options);
  return started.value;
}
