import { prepareDatabase } from "../engine/prepare-database.js";
import type { RuntimeParts } from "../engine/runtime.js";

/** Prepares the database as a start does. A first administrator's password goes to standard error. */
export async function prepareAsStart(parts: RuntimeParts): Promise<void> {
  const { admin } = await prepareDatabase(parts, { mode: "start" });
  if (admin?.generatedPassword)
    console.error(`Made the administrator ${admin.username}, with the password ${admin.generatedPassword}`);
}
