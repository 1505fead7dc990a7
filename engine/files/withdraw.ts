import { sql } from "../db/sql.js";
import type { Call } from "../http/call.js";
import { ApiError } from "../model/errors.js";
import { isFileId } from "../model/fields/file-address.js";
import { ADMIN_ROLE } from "../model/rules.js";
import { inTransaction } from "../records/transaction.js";
import { FILES, keyOf, lockFiles, mayAttachFirst } from "./file-table.js";

/** Removes an upload that is in no record yet, for whoever could attach it. */
export async function withdraw({ context, runtime }: Call, id: string): Promise<void> {
  const { caller } = context;
  const storage = await runtime.storage();
  // A presigned address cannot be revoked. What it brought after the row had gone would never be counted or cleared.
  if (storage.links && !caller.user?.roles.includes(ADMIN_ROLE)) {
    throw new ApiError(
      caller.user ? "FORBIDDEN" : "UNAUTHENTICATED",
      "Only an administrator can withdraw an upload from a bucket. One that is in no record is cleared after a day.",
    );
  }
  await inTransaction(context, async ({ db }) => {
    const [file] = await lockFiles(db, isFileId(id) ? [id] : []);
    if (!file?.uploader || !mayAttachFirst(caller, file.uploader))
      throw new ApiError("NOT_FOUND", "No upload of yours is waiting under this id. One in a record stays.");
    // Bytes first, as in clearing.
    await storage.remove(keyOf(id));
    await db.execute(sql`delete from ${FILES} where id = ${id}`);
  });
}
