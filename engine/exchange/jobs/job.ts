// Work that outlasts its request. All that is known of it lies in the storage, so any instance can say how it stands.
import { createHash, randomBytes } from "node:crypto";
import { buffer } from "node:stream/consumers";
import type { RequestLog } from "../../http/request-log.js";
import type { Caller } from "../../records/context.js";
import { type Storage, TEMPORARY } from "../../storage/storage.js";
import type { ImportTask } from "../import/import-task.js";

export type Task = (ImportTask & { readonly file?: string }) | { readonly kind: "export"; readonly query: string };

export interface Job {
  /** Its folder's key in the storage. */
  readonly key: string;
  /** The resource's path. */
  readonly resource: string;
  readonly caller: Caller;
  readonly task: Task;
  /** The request that started it. An event from an earlier version has none. */
  readonly request?: Pick<RequestLog, "id" | "method" | "path">;
  readonly traceparent?: string;
}

/** A job whose task is too large for an event, and lies in its folder. */
export interface StoredJob extends Omit<Job, "task"> {
  readonly task: Pick<Task, "kind"> & { readonly isStored: true };
}

export type Outcome =
  | { readonly state: "done"; readonly result: object }
  | { readonly state: "done"; readonly download: Download }
  | { readonly state: "failed"; readonly error: object };

export interface Download {
  readonly key: string;
  readonly type: string;
  readonly disposition: string;
}

/** Written again and again while the job lives. */
export interface Progress {
  readonly at: number;
  readonly done?: number;
  readonly total?: number;
}

interface Parts {
  ".asked": Progress;
  ".task": Task;
  /** Whoever writes it has the job, which may be delivered twice. */
  ".begun": Progress;
  ".progress": Progress;
  ".outcome": Outcome;
}

export const newToken = (): string => randomBytes(24).toString("base64url");

/** A key shows in addresses and logs, and must not give away the token. */
export const keyFor = (...secrets: readonly unknown[]): string =>
  TEMPORARY + createHash("sha256").update(JSON.stringify(secrets)).digest("hex");

export class JobFolder {
  constructor(
    readonly storage: Storage,
    readonly key: string,
  ) {}

  /** False if the part is there already. */
  write<P extends keyof Parts>(part: P, value: Parts[P]): Promise<boolean> {
    return this.storage.write(this.key + part, [Buffer.from(JSON.stringify(value))]);
  }

  async read<P extends keyof Parts>(part: P): Promise<Parts[P] | undefined> {
    try {
      const found = await this.storage.read(this.key + part);
      return found && (JSON.parse((await buffer(found.body)).toString()) as Parts[P]);
    } catch (error) {
      // It was removed just as it was being read.
      if ((error as NodeJS.ErrnoException).code === "ENOENT") return undefined;
      throw error;
    }
  }

  remove(part: keyof Parts): Promise<void> {
    return this.storage.remove(this.key + part);
  }
}
