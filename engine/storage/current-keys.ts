import type { Keys } from "./bucket-client.js";

/** The process's AWS credentials: those of its environment, as on Lambda, or else the machine's. */
export async function currentKeys(): Promise<Keys> {
  const { AWS_ACCESS_KEY_ID: accessKeyId, AWS_SECRET_ACCESS_KEY: secretAccessKey, AWS_SESSION_TOKEN } = process.env;
  if (accessKeyId && secretAccessKey) return { accessKeyId, secretAccessKey, sessionToken: AWS_SESSION_TOKEN };
  return (await import("./machine-keys.js")).machineKeys();
}
