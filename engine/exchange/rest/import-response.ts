import { readBody } from "../../http/body.js";
import type { Call } from "../../http/call.js";
import { hasIdempotencyKey, readKey } from "../../http/idempotency-key.js";
import { type HttpResponse, json, noContent } from "../../http/messages.js";
import { problem } from "../../http/problem.js";
import { integerType } from "../../model/fields/integer.js";
import type { ResourceModel } from "../../model/model.js";
import type { Caller, Context } from "../../records/context.js";
import { hasHooks } from "../../records/write/changes/changes.js";
import { stepsOf } from "../../records/write/plan/list-steps.js";
import { readFields } from "../../rest/read-fields.js";
import { isSecret } from "../import/columns.js";
import { type ImportTask, runImportTask } from "../import/import-task.js";
import { readOptions } from "../import/options.js";
import { type Prepared, prepareImport, requireImporter } from "../import/prepare.js";
import { newToken } from "../jobs/job.js";
import { readUpload, uploadKey } from "../jobs/uploads.js";
import { FILE_LIMITS, fileTooLarge } from "../limits.js";
import { problemOf, RefusedFile } from "../problems.js";
import { readImport } from "./import-request.js";
import { prefersJob, startJob } from "./jobs.js";

const UPLOAD_SECONDS = 3_600;
// An import within these limits ends well within the gateway's 30 seconds, also over the Data API.
const QUICK = { bytes: 500_000, rows: 2_000, rowsOneByOne: 20 };

/** A resource that anyone may write to takes no more from a guest than any other request could bring. */
const mostBytes = ({ user }: Caller): number => (user ? FILE_LIMITS.bytes : FILE_LIMITS.guestBytes);

function isQuick(context: Context, { resource, table, columns, problems }: Prepared): boolean {
  const isSlow =
    stepsOf(context.engine, { resource, action: "update" }).runsAlone ||
    hasHooks(resource) ||
    columns.some(isSecret) ||
    columns.some(({ target }) => target?.kind === "link" && target.relation.target === resource);
  return problems.any || table.rows.length <= (isSlow ? QUICK.rowsOneByOne : QUICK.rows);
}

export async function respondToImport(
  resource: ResourceModel,
  call: Call,
  kind: ImportTask["kind"],
): Promise<HttpResponse> {
  const { context, runtime } = call;
  requireImporter(context.caller, resource);
  const { request, upload, readFile } = await readImport(call.request, mostBytes(context.caller));
  const options = readOptions(request);
  const task = { kind, request, idempotencyKey: hasIdempotencyKey(call) ? readKey(call) : undefined };
  const mayWait = !runtime.handOver && !prefersJob(call);
  const stored = upload === undefined ? undefined : uploadKey(context.caller, upload);
  if (stored && !mayWait) return startJob(call, resource, { ...task, file: stored });

  const file = stored ? await readUpload(await runtime.storage(), stored) : await readFile();
  const prepared =
    file.length <= QUICK.bytes ? await prepareImport(context.caller, resource, file, options) : undefined;
  if (!mayWait && !(prepared && isQuick(context, prepared))) return startJob(call, resource, task, file);
  try {
    const { result, repeated } = await runImportTask(context, resource, task, file, { prepared });
    const response = json(200, result);
    if (repeated) response.headers["idempotent-replayed"] = "true";
    return response;
  } catch (error) {
    if (!(error instanceof RefusedFile)) throw error;
    return { ...problem(error), body: JSON.stringify(problemOf(error)) };
  }
}

/** With no bucket there is nothing to arrange: the file goes in the import's own request. */
export async function respondToUpload(resource: ResourceModel, call: Call): Promise<HttpResponse> {
  const { caller } = call.context;
  requireImporter(caller, resource);
  const size = readFields(await readBody(call.request), { size: { type: integerType({ min: 1 }) } }).size as number;
  if (size > mostBytes(caller)) throw fileTooLarge(mostBytes(caller));
  const { links } = await call.runtime.storage();
  if (!links) return noContent();
  const upload = newToken();
  return json(201, { upload, ...(await links.upload(uploadKey(caller, upload), size, UPLOAD_SECONDS)) });
}
