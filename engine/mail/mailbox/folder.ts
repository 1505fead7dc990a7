// A file for each message, of two lines of JSON: its summary, so that a list reads little, and then all of it.
import { createHash, randomUUID } from "node:crypto";
import { mkdir, open, readdir, rename, rm, stat, writeFile } from "node:fs/promises";
import { join, resolve } from "node:path";
import type { Settings } from "../../config/settings.js";
import { MAIL_LIMITS } from "../../model/mail-limits.js";
import { parseIfJson } from "../../model/parse-if-json.js";
import { OWNER_ONLY, unless } from "../../storage/folder.js";
import { type OutgoingMail, plainParts } from "../queued-mail.js";
import type { KeptAttachment, KeptMail, MailSummary } from "./kept-mail.js";

type StoredMail = KeptMail<KeptAttachment & { readonly base64: string }>;

const EXTENSION = ".jsonl";

export const isMailId = (text: string): boolean => /^\d{13}-[\da-f]{16}$/.test(text);

/** It sorts by time, and is the same when a job runs twice. */
const idOf = ({ date, messageId }: OutgoingMail): string =>
  `${String(date).padStart(13, "0")}-${createHash("sha256").update(messageId).digest("hex").slice(0, 16)}`;

function linesOf(id: string, mail: OutgoingMail): [MailSummary, StoredMail] {
  const [parts, date] = [plainParts(mail), new Date(mail.date).toISOString()];
  const { from, to, cc, bcc, subject } = parts;
  const attachments = mail.attachments.map((file) => ({ ...file, size: Buffer.byteLength(file.base64, "base64") }));
  return [
    { id, date, from, to, cc, bcc, subject, attachmentCount: attachments.length },
    { id, date, ...parts, attachments },
  ];
}

class Mailbox {
  constructor(private readonly folder: string) {}

  /** Gives the file's path. */
  async add(mail: OutgoingMail): Promise<string> {
    const [id, partial] = [idOf(mail), join(this.folder, `${randomUUID()}.part`)];
    const lines = linesOf(id, mail).map((line) => `${JSON.stringify(line)}\n`);
    await mkdir(this.folder, OWNER_ONLY);
    try {
      await writeFile(partial, lines, { mode: 0o600 });
      await rename(partial, this.#pathOf(id));
    } finally {
      await rm(partial, { force: true });
    }
    await this.#dropOldest(id);
    return this.#pathOf(id);
  }

  /** The newest first. */
  async ids(): Promise<string[]> {
    const names = (await unless("ENOENT", readdir(this.folder))) ?? [];
    const ids = names.flatMap((name) => (name.endsWith(EXTENSION) ? name.slice(0, -EXTENSION.length) : []));
    return ids.filter(isMailId).toSorted().toReversed();
  }

  /** Never fails, since the panel asks at every start. */
  async hasMail(): Promise<boolean> {
    return (await this.ids().catch(() => [])).length > 0;
  }

  summary(id: string): Promise<MailSummary | undefined> {
    return this.#readLine(id, 0);
  }

  read(id: string): Promise<StoredMail | undefined> {
    return this.#readLine(id, 1);
  }

  async remove(id: string): Promise<void> {
    if (isMailId(id)) await rm(this.#pathOf(id), { force: true });
  }

  #pathOf(id: string): string {
    return join(this.folder, id + EXTENSION);
  }

  /** Undefined for a file that is gone or damaged. */
  async #readLine<T>(id: string, number: number): Promise<T | undefined> {
    const file = isMailId(id) ? await unless("ENOENT", open(this.#pathOf(id))) : undefined;
    try {
      let at = 0;
      for await (const line of file?.readLines() ?? []) if (at++ === number) return parseIfJson(line) as T | undefined;
      return undefined;
    } finally {
      await file?.close();
    }
  }

  async #dropOldest(added: string): Promise<void> {
    const ids = await this.ids();
    const found = await Promise.all(ids.map((id) => unless("ENOENT", stat(this.#pathOf(id)))));
    let bytes = 0;
    for (const [at, id] of ids.entries()) {
      bytes += found[at]?.size ?? 0;
      if (id !== added && (at >= MAIL_LIMITS.mailboxMessages || bytes > MAIL_LIMITS.mailboxBytes))
        await this.remove(id);
    }
  }
}

export const mailboxOf = ({ dataDir }: Settings): Mailbox => new Mailbox(resolve(dataDir, "mailbox"));
