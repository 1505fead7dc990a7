// Signed requests, and not the SDK's S3 client, which every function would have to parse at each cold start.
import { AwsClient } from "aws4fetch";
import type { BucketSettings } from "../config/read-bucket.js";
import type { Log } from "../log.js";
import type { ApiError } from "../model/errors.js";
import { apiError, msg } from "../model/message.js";
import { checkedKey } from "./storage.js";

const RETRIES = 3;
const RESPONSE_MS = 20_000;

export interface Keys {
  readonly accessKeyId: string;
  readonly secretAccessKey: string;
  readonly sessionToken?: string;
}

export interface BucketRequest {
  readonly method: string;
  readonly query?: Readonly<Record<string, string>>;
  readonly headers?: Record<string, string>;
  readonly body?: Uint8Array<ArrayBuffer> | string;
}

export class BucketClient {
  constructor(
    private readonly bucket: BucketSettings,
    private readonly keys: () => Promise<Keys>,
    private readonly log: Log,
  ) {}

  /** A response that is neither a success nor `expected` is logged, and the caller is told to try again. */
  async send(key: string, { query, ...request }: BucketRequest, ...expected: readonly number[]): Promise<Response> {
    const url = this.urlOf(key, query);
    const abort = new AbortController();
    const timer = setTimeout(() => abort.abort(), RESPONSE_MS);
    try {
      const response = await (await this.client()).fetch(url, { ...request, signal: abort.signal });
      if (response.ok || expected.includes(response.status)) return response;
      throw new Error(`${response.status} ${elementOf("Code", await response.text()) ?? ""}`);
    } catch (error) {
      throw this.failure(request.method, error instanceof Error ? (error.cause ?? error) : error);
    } finally {
      clearTimeout(timer);
    }
  }

  /** The headers are part of the signature, so whoever uses the address must send those very ones. */
  async presign(key: string, { query, ...request }: BucketRequest, seconds: number): Promise<string> {
    const url = this.urlOf(key, { ...query, "X-Amz-Expires": String(seconds) });
    const signed = await (await this.client()).sign(url, { ...request, aws: { signQuery: true, allHeaders: true } });
    // URLSearchParams writes a space as a plus, which not every store reads as one.
    return signed.url.replaceAll("+", "%20");
  }

  failure(method: string, reason: unknown): ApiError {
    const advice = "Check FILES_BUCKET, AWS_REGION, the role's permissions and the route to S3.";
    this.log.error(`The bucket has failed. ${advice}`, { method, reason: String(reason) });
    const message = msg`storage.unavailable: The file storage cannot be used at present. Try again.`;
    const cause = new Error(`The bucket has failed a ${method}: ${String(reason)}`, { cause: reason });
    return Object.assign(apiError("UNAVAILABLE", message), { cause });
  }

  private urlOf(key: string, query: BucketRequest["query"] = {}): string {
    const pairs = Object.entries(query).map(([name, value]) => `${name}=${encodeURIComponent(value)}`);
    return `${this.bucket.url}/${checkedKey(key)}${pairs.length > 0 ? "?" : ""}${pairs.join("&")}`;
  }

  private async client(): Promise<AwsClient> {
    const { accessKeyId, secretAccessKey, sessionToken } = await this.keys();
    const { region } = this.bucket;
    return new AwsClient({ accessKeyId, secretAccessKey, sessionToken, region, service: "s3", retries: RETRIES });
  }
}

export function elementOf(name: string, xml: string): string | undefined {
  return new RegExp(`<${name}>([^<]*)</${name}>`).exec(xml)?.[1];
}
