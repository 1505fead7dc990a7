// A real MinIO on this machine. It checks signatures with code that owes nothing to ours or to our stand-in.
import { randomUUID } from "node:crypto";
import { join } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { AwsClient } from "aws4fetch";
import { elementOf } from "../../engine/storage/bucket-client.js";
import { freePort } from "../drivers/proxy.js";
import { launch, scratchFolder } from "../host/process.js";
import { describeSkipped, describeUnless } from "../support/describe-unless.js";
import { BUCKET } from "./bucket-stand-in.js";

const REGION = "eu-west-1";

export function describeOnMinio(title: string, body: () => void): void {
  if (process.env.MINIO_PATH === "none") return describeSkipped(title, "MINIO_PATH is none", body);
  describeUnless(process.env.TEST_MINIO ? undefined : "no MinIO; install it, or set MINIO_PATH", title, body);
}

/** With an empty bucket. It ends with the test file. */
export async function startMinio() {
  const [home, address] = [scratchFolder(), `127.0.0.1:${await freePort()}`];
  const owner = { accessKeyId: "owner", secretAccessKey: `a+b/${randomUUID()}` };
  const server = launch([process.env.TEST_MINIO!, "server", "--address", address, join(home, "data")], {
    cwd: home,
    env: {
      HOME: home,
      MINIO_ROOT_USER: owner.accessKeyId,
      MINIO_ROOT_PASSWORD: owner.secretAccessKey,
      MINIO_SITE_REGION: REGION,
      MINIO_UPDATE: "off",
      MINIO_BROWSER: "off",
      MINIO_CALLHOME_ENABLE: "off",
    },
  });
  const url = `http://${address}`;
  while (!(await fetch(`${url}/minio/health/cluster`).catch(() => undefined))?.ok) {
    if (server.child.exitCode !== null) throw new Error(`MinIO did not start:\n${server.seen.all}`);
    await pause(50);
  }

  async function asOwner(service: string, path: string, request?: RequestInit): Promise<string> {
    const response = await new AwsClient({ ...owner, region: REGION, service }).fetch(url + path, request);
    if (!response.ok) throw new Error(await response.text());
    return response.text();
  }
  await asOwner("s3", `/${BUCKET}`, { method: "PUT" });
  const role = await asOwner("sts", "/", {
    method: "POST",
    headers: { "content-type": "application/x-www-form-urlencoded" },
    body: "Action=AssumeRole&Version=2011-06-15",
  });

  return {
    env: { FILES_BUCKET: BUCKET, AWS_REGION: REGION, AWS_ENDPOINT_URL_S3: url },
    lastingKeys: { AWS_ACCESS_KEY_ID: owner.accessKeyId, AWS_SECRET_ACCESS_KEY: owner.secretAccessKey },
    /** As a function has them. */
    temporaryKeys: {
      AWS_ACCESS_KEY_ID: elementOf("AccessKeyId", role)!,
      AWS_SECRET_ACCESS_KEY: elementOf("SecretAccessKey", role)!,
      AWS_SESSION_TOKEN: elementOf("SessionToken", role)!,
    },
    unfinished: async () => (await asOwner("s3", `/${BUCKET}?uploads`)).split("<Upload>").length - 1,
  };
}
