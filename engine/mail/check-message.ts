import { ANY, LIST, objectLike, type Shapes, soundOptions } from "../model/build/shapes.js";
import { isObject } from "../model/is-object.js";
import { MAIL_LIMITS } from "../model/mail-limits.js";
import { apiError, msg } from "../model/message.js";
import { isHtml } from "../records/services/html.js";
import type { MailMessage } from "../records/services/mail.js";
import {
  checkAddress,
  checkAddresses,
  checkAttachment,
  checkHeaders,
  checkLine,
  refuse,
  STRING,
  tooManyAddresses,
} from "./check-parts.js";
import type { QueuedMail } from "./queued-mail.js";

type CheckedMail = Omit<QueuedMail, "messageId" | "date">;

const MESSAGE: Shapes<MailMessage> = {
  to: ANY,
  cc: ANY,
  bcc: ANY,
  from: ANY,
  replyTo: ANY,
  subject: STRING,
  text: STRING,
  html: { fits: (value) => typeof value === "string" || isHtml(value), wanted: "html`…`, or text" },
  attachments: LIST,
  headers: objectLike('{ "List-Unsubscribe": "<https://…>" }'),
};

type Addresses = Pick<CheckedMail, "from" | "to" | "cc" | "bcc" | "replyTo" | "recipients">;

function addressesIn(message: Partial<MailMessage>): Addresses {
  const list = (part: "to" | "cc" | "bcc" | "replyTo") => checkAddresses(part, message[part]);
  const [to, cc, bcc] = [list("to"), list("cc"), list("bcc")];
  const recipients = [...new Set([...to, ...cc, ...bcc].map(({ address }) => address))];
  if (recipients.length === 0) refuse("The mail", "has no recipient. Give it to, cc or bcc.");
  if (recipients.length > MAIL_LIMITS.recipients) throw tooManyAddresses();
  const from = message.from === undefined ? undefined : checkAddress("from", message.from);
  return { from, to, cc, bcc, replyTo: list("replyTo"), recipients };
}

function checkSize(attachments: readonly { bytes: Buffer }[], texts: object): void {
  const bytes = attachments.reduce((sum, one) => sum + one.bytes.length, Buffer.byteLength(JSON.stringify(texts)));
  if (bytes <= MAIL_LIMITS.bytes && attachments.length <= MAIL_LIMITS.attachments) return;
  const [mebibytes, count] = [MAIL_LIMITS.bytes / 1024 / 1024, MAIL_LIMITS.attachments];
  throw apiError(
    "TOO_LARGE",
    msg`mail.tooLarge: A mail can have at most ${{ mebibytes }} MiB and ${{ count }} attachments. Send a link instead.`,
  );
}

/** What custom code has passed, as plain data in which nothing can start a header or name a file. */
export function checkMessage(given: unknown): CheckedMail {
  if (!isObject(given)) refuse("mail.send", "takes a message, such as { to, subject, text }.");
  // A record's empty field is null, and means no copy or no reply address.
  const present = Object.fromEntries(Object.entries(given).filter(([, value]) => value !== null));
  const message: Partial<MailMessage> = soundOptions(refuse, "mail.send", present, MESSAGE);
  const { subject, text, attachments: files = [] } = message;
  const addresses = addressesIn(message);
  const html = message.html?.toString();
  if (subject === undefined) refuse("The mail", "needs a subject.");
  if (text === undefined && html === undefined && files.length === 0) refuse("The mail", "needs text or html.");
  const texts = { subject: checkLine("subject", subject), text, html, headers: checkHeaders(message.headers ?? {}) };
  const attachments = Array.from(files, (file, at) => checkAttachment(`attachments[${at}]`, file));
  checkSize(attachments, texts);
  return {
    ...addresses,
    ...texts,
    attachments: attachments.map(({ bytes, ...rest }) => ({ ...rest, base64: bytes.toString("base64") })),
  };
}
