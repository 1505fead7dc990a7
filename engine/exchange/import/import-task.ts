// An import as it is asked for over REST, whether it runs in the request or apart from it.
import { createHash } from "node:crypto";
import { apiError, msg } from "../../model/message.js";
import type { ResourceModel } from "../../model/model.js";
import type { Context } from "../../records/context.js";
import { onceOnly } from "../../records/idempotency.js";
import { FILE_LIMITS } from "../limits.js";
import { isZip } from "../read/read-table.js";
import { type ImportRequest, readOptions } from "./options.js";
import { type Prepared, prepareImport } from "./prepare.js";
import { previewImport } from "./preview.js";
import { runImport } from "./run-import.js";
import type { OnProgress } from "./writer.js";

export interface ImportTask {
  readonly kind: "import" | "preview";
  readonly request: ImportRequest;
  readonly idempotencyKey?: string;
}

export interface TaskResult {
  readonly result: object;
  readonly repeated?: boolean;
}

const LARGE_BYTES = 5 * 1024 * 1024;
// About what a workbook unpacks to.
const ZIP_FACTOR = 10;

let lastLarge: Promise<unknown> = Promise.resolve();
let largeHeld = 0;

/** A file takes some twenty times its size in memory while it is imported, so large ones take turns. */
async function inTurn<T>(file: Uint8Array, work: () => Promise<T>): Promise<T> {
  if (file.length * (isZip(file) ? ZIP_FACTOR : 1) < LARGE_BYTES) return work();
  if (largeHeld >= FILE_LIMITS.largeAtOnce) {
    const message = msg`import.busy: ${{ count: largeHeld }} large files are waiting to be imported. Try again shortly.`;
    throw apiError("RATE_LIMITED", message, { retryAfter: 10 });
  }
  largeHeld++;
  const result = lastLarge.then(work).finally(() => largeHeld--);
  lastLarge = result.catch(() => undefined);
  return result;
}

export function runImportTask(
  context: Context,
  resource: ResourceModel,
  { kind, request, idempotencyKey }: ImportTask,
  file: Uint8Array,
  { prepared: ready, onProgress }: { readonly prepared?: Prepared; readonly onProgress?: OnProgress } = {},
): Promise<TaskResult> {
  return inTurn(file, async () => {
    const prepared = ready ?? (await prepareImport(context.caller, resource, file, readOptions(request)));
    if (kind === "preview") return { result: await previewImport(context, prepared, onProgress) };
    if (idempotencyKey === undefined || request.dryRun)
      return { result: await runImport(context, prepared, onProgress) };
    const asked = JSON.stringify([resource.path, request, createHash("sha256").update(file).digest("hex")]);
    const { response, repeated } = await onceOnly(context, idempotencyKey, asked, async (once) =>
      JSON.stringify(await runImport(once, prepared, onProgress)),
    );
    return { result: JSON.parse(response) as object, repeated };
  });
}
