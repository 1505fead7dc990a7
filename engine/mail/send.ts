import type { Runtime } from "../http/runtime.js";
import type { Context } from "../records/context.js";

export async function sendMail(_runtime: Runtime, _context: Context, _message: unknown): Promise<void> {
  throw new Error("Mail is not built yet.");
}
