// Three signed requests, and not two clients of the SDK, which every function would have to parse at each cold start.
import { AwsClient } from "aws4fetch";
import type { Environment } from "../../config/settings.js";
import type { Gateway } from "./gateway.js";

const RETRIES = 2;
const TIMEOUT_MS = 3_000;
const GONE = 410;

/** What the live function is sent to have it deliver. With `settle` it looks a second time, a moment later. */
export interface Wake {
  readonly deliver: true;
  readonly settle?: boolean;
}

export class GatewayAws {
  readonly #client: AwsClient;
  readonly #connections: string;
  readonly #invocations: string;

  constructor({ url, functionName }: Gateway, env: Environment) {
    const { AWS_REGION: region, AWS_ENDPOINT_URL: endpoint, AWS_SESSION_TOKEN: sessionToken } = env;
    const keys = { accessKeyId: env.AWS_ACCESS_KEY_ID ?? "", secretAccessKey: env.AWS_SECRET_ACCESS_KEY ?? "" };
    this.#client = new AwsClient({ ...keys, sessionToken, region, retries: RETRIES });
    const { host, pathname } = new URL(url);
    this.#connections = `${endpoint ?? `https://${host}`}${pathname}/@connections`;
    const lambda = endpoint ?? `https://${host.replace(/^\w+\.execute-api\./, "lambda.")}`;
    this.#invocations = `${lambda}/2015-03-31/functions/${functionName}/invocations`;
  }

  /** False when the socket is gone. */
  async post(socketId: string, body: string): Promise<boolean> {
    return (await this.#toSocket(socketId, { method: "POST", body })) !== GONE;
  }

  async disconnect(socketId: string): Promise<void> {
    await this.#toSocket(socketId, { method: "DELETE" });
  }

  /** Returns once Lambda has queued the event. */
  async wake(wake: Wake): Promise<void> {
    const headers = { "x-amz-invocation-type": "Event" };
    await this.#send("lambda", this.#invocations, { method: "POST", headers, body: JSON.stringify(wake) });
  }

  #toSocket(socketId: string, request: RequestInit): Promise<number> {
    return this.#send("execute-api", `${this.#connections}/${encodeURIComponent(socketId)}`, request);
  }

  async #send(service: string, url: string, request: RequestInit): Promise<number> {
    // AbortSignal.timeout would outlast the request, and fire when the instance is next thawed.
    const timeout = new AbortController();
    const timer = setTimeout(() => timeout.abort(), TIMEOUT_MS);
    try {
      const response = await this.#client.fetch(url, { ...request, aws: { service }, signal: timeout.signal });
      const text = await response.text();
      if (response.ok || response.status === GONE) return response.status;
      throw new Error(`${service} answered ${response.status}: ${text.slice(0, 300)}`);
    } catch (error) {
      if (!timeout.signal.aborted) throw error;
      throw new Error(`${service} did not answer. A function in a VPC needs a NAT gateway for it.`, { cause: error });
    } finally {
      clearTimeout(timer);
    }
  }
}
