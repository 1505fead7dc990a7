import { resolve } from "node:path";
import type { Settings } from "../config/settings.js";
import type { Log } from "../log.js";
import { apiError, msg } from "../model/message.js";
import { bucketStorage } from "./bucket.js";
import { BucketClient, type Keys } from "./bucket-client.js";
import { folderStorage } from "./folder.js";
import type { Storage } from "./storage.js";

async function currentKeys(): Promise<Keys> {
  const { AWS_ACCESS_KEY_ID: accessKeyId, AWS_SECRET_ACCESS_KEY: secretAccessKey, AWS_SESSION_TOKEN } = process.env;
  if (accessKeyId && secretAccessKey) return { accessKeyId, secretAccessKey, sessionToken: AWS_SESSION_TOKEN };
  return (await import("./machine-keys.js")).machineKeys();
}

export function openStorage({ bucket, dataDir, onLambda }: Settings, log: Log): Storage {
  if (bucket) return bucketStorage(new BucketClient(bucket, currentKeys, log));
  if (onLambda)
    throw apiError("UNAVAILABLE", msg`storage.none: This server has nowhere to keep files. Set FILES_BUCKET.`);
  return folderStorage(resolve(dataDir, "files"));
}
