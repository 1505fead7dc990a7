import type { Readable } from "node:stream";
import { text } from "node:stream/consumers";
import { RDSDataClient } from "@aws-sdk/client-rds-data";

// Inside a JSON string the quotes would be escaped, so this matches no user's text.
const LONG_PAST_A_DOUBLE = /"longValue"\s*:\s*(-?\d{16,})/g;

/** The SDK's client, except that it never sends a call twice and never rounds a big integer. */
export function createClient(region: string): RDSDataClient {
  const client = new RDSDataClient({ region, maxAttempts: 1 });
  // `longReturnType` is promised for rows only, and the SDK would read a generated key as a double.
  client.middlewareStack.add(
    (next) => async (call) => {
      const result = await next(call);
      const response = result.response as { body: Readable | Uint8Array };
      const json = await text(response.body as Readable);
      response.body = Buffer.from(json.replace(LONG_PAST_A_DOUBLE, '"stringValue":"$1"'));
      return result;
    },
    { step: "deserialize", priority: "low", name: "exactLongs" },
  );
  return client;
}
