import { AwsClient } from "aws4fetch";
import type { Environment } from "../../config/settings.js";

const RETRIES = 2;
const TIMEOUT_MS = 5_000;

/** Returns once Lambda has queued the event for the function that `url` invokes. */
export async function queueEvent(url: string, event: object, env: Environment): Promise<void> {
  const { AWS_REGION: region, AWS_ENDPOINT_URL: endpoint, AWS_SESSION_TOKEN: sessionToken } = env;
  const keys = { accessKeyId: env.AWS_ACCESS_KEY_ID ?? "", secretAccessKey: env.AWS_SECRET_ACCESS_KEY ?? "" };
  const client = new AwsClient({ ...keys, sessionToken, region, service: "lambda", retries: RETRIES });
  const timeout = new AbortController();
  const timer = setTimeout(() => timeout.abort(), TIMEOUT_MS);
  try {
    const response = await client.fetch(endpoint ? endpoint + new URL(url).pathname : url, {
      method: "POST",
      headers: { "x-amz-invocation-type": "Event" },
      body: JSON.stringify(event),
      signal: timeout.signal,
    });
    const text = await response.text();
    if (!response.ok) throw new Error(`Lambda answered ${response.status}: ${text.slice(0, 300)}`);
  } catch (error) {
    if (!timeout.signal.aborted) throw error;
    throw new Error("Lambda did not answer. A function in a VPC needs a NAT gateway or an endpoint for it.", {
      cause: error,
    });
  } finally {
    clearTimeout(timer);
  }
}
