// The file of a run in the background.
import { buffer } from "node:stream/consumers";
import type { Runtime } from "../../../http/runtime.js";
import type { ActionFile } from "../../../model/actions.js";
import type { ApiError } from "../../../model/errors.js";
import { apiError, msg } from "../../../model/message.js";
import { asActionFile, fileLimitOf } from "../../../records/actions/result-file.js";
import type { Context } from "../../../records/context.js";
import { findRun, seesAll } from "./manage.js";
import type { KeptFile } from "./run-table.js";
import { fileKeyOf, keptFileOf } from "./show.js";

export const noFile = (): ApiError =>
  apiError(
    "NOT_FOUND",
    msg`run.noFile: This run has no file for you. A file is kept for a day, for whoever asked for it.`,
  );

export async function findFile(context: Context, id: unknown): Promise<KeptFile & { readonly key: string }> {
  const run = await findRun(context, id);
  const file = seesAll(context, run) && keptFileOf(run);
  if (!file) throw noFile();
  return { ...file, key: fileKeyOf(run) };
}

/** By request, since one GraphQL query can ask for many files. */
const bytesRead = new WeakMap<object, number>();

/** For a client that wants it inside the JSON. */
export async function readFile({ storage }: Runtime, context: Context, id: unknown): Promise<ActionFile> {
  const { key, name, type, size } = await findFile(context, id);
  const [limit, { usage }] = [fileLimitOf(context), context];
  const total = size + ((usage && bytesRead.get(usage)) ?? 0);
  if (usage) bytesRead.set(usage, total);
  if (total > limit) {
    const message = msg`run.fileTooLarge: A response holds up to ${{ limit }} bytes of files. Fetch this one from download.url.`;
    throw apiError("TOO_LARGE", message);
  }
  const stored = await (await storage()).read(key);
  if (!stored) throw noFile();
  return asActionFile({ name, type, bytes: await buffer(stored.body) });
}
