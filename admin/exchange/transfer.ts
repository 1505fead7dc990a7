// Sends and fetches files, and follows the work that outlasts its request.
import { messageOf, request, RequestError, requestErrorOf } from "../api/request.js";
import { targetOf } from "../api/target.js";
import { untilAwake } from "../api/waking.js";
import { fetchAsUser } from "../session/acting-user.js";

export type Query = Readonly<Record<string, string | undefined>>;

export interface Progress {
  readonly done?: number;
  readonly total?: number;
}

export interface Watch {
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
}

type Status<Result> =
  | ({ readonly state: "running" } & Progress)
  | { readonly state: "done"; readonly result: Result }
  | { readonly state: "failed"; readonly error: { readonly code: RequestError["code"]; readonly detail: string } };

interface Upload {
  readonly upload: string;
  readonly url: string;
  readonly method: string;
  readonly headers: Record<string, string>;
}

const POLL_MS = 500;
const POLLS_THAT_MAY_FAIL = 20;
// In base64, and with the options beside it, a larger file is more than Lambda takes.
const LARGEST_BODY = 3_000_000;

const uploads = new WeakMap<File, string | undefined>();

const unreachable = (): RequestError =>
  new RequestError("UNREACHABLE", "The server could not be reached. Check your connection and try again.");

async function reach(send: () => Promise<Response>, signal?: AbortSignal): Promise<Response> {
  const response = await send().catch((error: unknown) => {
    throw signal?.aborted ? error : unreachable();
  });
  if (!response.ok) throw await requestErrorOf(response);
  return response;
}

/** The work goes on through a dropped connection, so one does not end the wait. */
async function follow<Result>(started: Response, { signal, onProgress }: Watch): Promise<Result> {
  const { status } = (await started.json()) as { status: string };
  for (let failures = 0; ;) {
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    const now = await request<Status<Result>>(status.replace("/api/", ""), { signal }).catch((error: unknown) => {
      if (signal?.aborted) throw error;
      // Whatever the reason, it says nothing of the work itself.
      if (++failures > POLLS_THAT_MAY_FAIL) throw new RequestError("UNREACHABLE", messageOf(error));
      return undefined;
    });
    if (now?.state === "done") return now.result;
    if (now?.state === "failed") throw new RequestError(now.error.code, now.error.detail);
    if (now) failures = 0;
    if (now?.done !== undefined) onProgress?.(now);
  }
}

/** A large file goes to the bucket, once, where there is one. */
async function uploadOf(resource: string, file: File, signal?: AbortSignal): Promise<string | undefined> {
  if (file.size <= LARGEST_BODY || uploads.has(file)) return uploads.get(file);
  const options = { method: "POST", body: { size: file.size }, repeatable: true, signal } as const;
  const target = await request<Upload | undefined>(`${resource}/import/uploads`, options);
  if (target)
    await reach(
      () => fetch(target.url, { method: target.method, headers: target.headers, body: file, signal }),
      signal,
    );
  uploads.set(file, target?.upload);
  return target?.upload;
}

/** With `key`, the same import is never carried out twice. Without, it is a preview. */
export async function sendFile<Result>(
  resource: string,
  file: File,
  query: Query,
  watch: Watch,
  key?: string,
): Promise<Result> {
  const { signal } = watch;
  const upload = await uploadOf(resource, file, signal);
  // The mapping and the corrections grow past what a URL holds.
  const body = new FormData();
  for (const [name, value] of Object.entries({ ...query, upload })) if (value) body.set(name, value);
  if (!upload) body.set("file", file);
  const headers = { Prefer: "respond-async", ...(key && { "Idempotency-Key": key }) };
  const send = (): Promise<Response> =>
    fetchAsUser(`/api/${resource}/${key ? "import" : "import/preview"}`, { method: "POST", headers, body, signal });
  try {
    const response = await reach(() => untilAwake(send), signal);
    return response.status === 202 ? await follow(response, watch) : ((await response.json()) as Result);
  } catch (error) {
    // The bucket keeps a file for a day, so the next try sends it anew.
    if (error instanceof RequestError && error.message.startsWith("upload:")) uploads.delete(file);
    throw error instanceof RequestError || signal?.aborted ? error : unreachable();
  }
}

/** Hands the file to the browser's downloads. */
export async function download(resource: string, query: Query, watch: Watch): Promise<void> {
  const { url, ...target } = targetOf("GET", `${resource}/export`, query);
  const send = (): Promise<Response> => fetchAsUser(url, { ...target, headers: { Prefer: "respond-async" } });
  const response = await reach(() => untilAwake(send));
  const link = document.createElement("a");
  link.download = `${resource}.${query.format}`;
  link.href =
    response.status === 202
      ? (await follow<{ url: string }>(response, watch)).url
      : URL.createObjectURL(await response.blob());
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
