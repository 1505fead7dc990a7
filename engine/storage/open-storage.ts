import { resolve } from "node:path";
import type { Settings } from "../config/settings.js";
import type { Log } from "../log.js";
import { apiError, msg } from "../model/message.js";
import { bucketStorage } from "./bucket.js";
import { BucketClient } from "./bucket-client.js";
import { currentKeys } from "./current-keys.js";
import { folderStorage } from "./folder.js";
import type { Storage } from "./storage.js";

export function openStorage({ bucket, dataDir, onLambda }: Settings, log: Log): Storage {
  if (bucket) return bucketStorage(new BucketClient(bucket, currentKeys, log));
  if (onLambda)
    throw apiError("UNAVAILABLE", msg`storage.none: This server has nowhere to keep files. Set FILES_BUCKET.`);
  return folderStorage(resolve(dataDir, "files"));
}
