// Signed requests, and not the SDK's clients, which every function would have to parse at each cold start.
import { AwsClient } from "aws4fetch";
import type { Environment } from "../../config/settings.js";
import { currentKeys } from "../../storage/current-keys.js";

const RETRIES = 2;

export interface AwsRequest extends Pick<RequestInit, "method" | "headers" | "body"> {
  readonly service: "Lambda" | "Scheduler";
  readonly url: string;
  /** For all its attempts together. */
  readonly timeoutMs: number;
  /** A status of failure that means there is nothing to do. */
  readonly harmless?: number;
}

export async function callAws(request: AwsRequest, env: Environment): Promise<void> {
  const { service, url, timeoutMs, harmless, ...init } = request;
  const { AWS_REGION: region, AWS_ENDPOINT_URL: endpoint } = env;
  const client = new AwsClient({ ...(await currentKeys()), region, service: service.toLowerCase(), retries: RETRIES });
  const { pathname, search } = new URL(url);
  // AbortSignal.timeout would outlast the request, and fire when the instance is next thawed.
  const timeout = new AbortController();
  const timer = setTimeout(() => timeout.abort(), timeoutMs);
  try {
    const address = endpoint ? endpoint + pathname + search : url;
    const response = await client.fetch(address, { ...init, signal: timeout.signal });
    const [{ ok, status }, text] = [response, await response.text()];
    if (!ok && status !== harmless) throw new Error(`${service} answered ${status}: ${text.slice(0, 300)}`);
  } catch (error) {
    if (!timeout.signal.aborted) throw error;
    throw new Error(`${service} did not answer. A function in a VPC needs a NAT gateway or an endpoint for it.`, {
      cause: error,
    });
  } finally {
    clearTimeout(timer);
  }
}
