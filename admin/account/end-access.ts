import { hasCode, request } from "../api/request.js";

/** Ends sessions or a token. One that is gone already, perhaps by a request whose response was lost, is no failure. */
export async function endAccess(path: string, signal: AbortSignal): Promise<void> {
  await request(path, { method: "DELETE", signal }).catch((error: unknown) => {
    if (!hasCode(error, "NOT_FOUND")) throw error;
  });
}
