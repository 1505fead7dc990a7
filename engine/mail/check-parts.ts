// A mistake in the calling code is a TypeError. What a user's input can cause is a 400, which quotes nothing: the
// address may be someone else's.
import { isUint8Array } from "node:util/types";
import { type NamedAddress, oneLine, parseAddress, parseNamedAddress } from "../config/mail-address.js";
import { type Shape, type Shapes, soundOptions, TEXT } from "../model/build/shapes.js";
import { isObject } from "../model/is-object.js";
import { MAIL_LIMITS } from "../model/mail-limits.js";
import { apiError, msg } from "../model/message.js";
import type { MailAttachment } from "../records/services/mail.js";
import type { QueuedAttachment } from "./queued-mail.js";

export const STRING: Shape = { fits: (value) => typeof value === "string", wanted: "text" };

const ATTACHMENT: Shapes<MailAttachment> = {
  filename: STRING,
  content: { fits: (value) => typeof value === "string" || isUint8Array(value), wanted: "text or a Uint8Array" },
  contentType: TEXT,
  cid: {
    fits: (cid) => typeof cid === "string" && /^[\w.@-]{1,200}$/.test(cid),
    wanted: "a name of letters, digits, dots and dashes, such as logo",
  },
};

const MEDIA_TYPE = /^[\w.+-]{1,100}\/[\w.+-]{1,100}$/;
const KEPT_PARAMETER = /^(charset|method|component)=("?)[\w.-]{1,40}\2$/i;
const OWN_HEADER =
  /^(from|sender|to|cc|bcc|reply-to|subject|date|message-id|mime-version|return-path|(content|resent)-.*)$/i;

export function refuse(subject: string, problem: string): never {
  throw new TypeError(`${subject} ${problem}`);
}

export function checkLine(part: string, text: string): string {
  const limit = MAIL_LIMITS.lineLength;
  if (text.length <= limit) return oneLine(text);
  throw apiError("BAD_REQUEST", msg`mail.tooLong: The mail's ${{ part }} has more than ${{ limit }} characters.`);
}

export function checkAddress(part: string, given: unknown): NamedAddress {
  const [address, name] = isObject(given) ? [given.address, given.name ?? ""] : [given, ""];
  if (typeof address !== "string" || typeof name !== "string")
    refuse(`The mail's ${part}`, 'is no address. Write "ada@example.com", or { name, address }.');
  const parsed = isObject(given)
    ? { name: checkLine(`${part}.name`, name), address: parseAddress(address) }
    : parseNamedAddress(address);
  if (parsed?.address !== undefined) return { name: parsed.name, address: parsed.address };
  const message = msg`mail.badAddress: The mail's ${{ part }} must be one email address, such as ada@example.com.`;
  throw apiError("BAD_REQUEST", message);
}

export function checkAddresses(part: string, given: unknown): NamedAddress[] {
  if (given === undefined) return [];
  if (!Array.isArray(given)) return [checkAddress(part, given)];
  if (given.length > MAIL_LIMITS.recipients) throw tooManyAddresses();
  return Array.from(given, (one, at) => checkAddress(`${part}[${at}]`, one));
}

export function tooManyAddresses(): Error {
  const limit = MAIL_LIMITS.recipients;
  const message = msg`mail.tooManyRecipients: A mail can go to at most ${{ limit }} addresses. Send each their own.`;
  return apiError("BAD_REQUEST", message);
}

/** An upload's type is whatever its sender wrote, so one that is not plainly a file's is left to the name's extension. */
function contentTypeOf(given = ""): string | undefined {
  const [type = "", ...parameters] = given.split(";", 10).map((piece) => piece.trim());
  if (!MEDIA_TYPE.test(type) || /^multipart\//i.test(type)) return undefined;
  return [type.toLowerCase(), ...parameters.filter((parameter) => KEPT_PARAMETER.test(parameter))].join("; ");
}

/** Its content is not copied yet, since the message may be too large. */
export function checkAttachment(part: string, given: unknown): Omit<QueuedAttachment, "base64"> & { bytes: Buffer } {
  const subject = `The mail's ${part}`;
  const { filename, content, contentType, cid } = soundOptions(
    refuse,
    subject,
    given as Partial<MailAttachment>,
    ATTACHMENT,
  );
  if (filename === undefined || content === undefined) refuse(subject, "needs a filename and a content.");
  return {
    // No folder, and no mark that turns the text around to hide the extension.
    filename: checkLine(`${part}.filename`, filename).replace(/[/\\\p{Bidi_Control}]/gu, "_") || "attachment",
    contentType: contentTypeOf(contentType),
    cid,
    bytes:
      typeof content === "string"
        ? Buffer.from(content)
        : Buffer.from(content.buffer, content.byteOffset, content.byteLength),
  };
}

export function checkHeaders(given: Readonly<Record<string, unknown>>): Record<string, string> {
  const entries = Object.entries(given).map(([name, value]) => {
    const subject = `The mail's header ${JSON.stringify(name.slice(0, 80))}`;
    if (!/^[a-z][a-z\d-]{0,75}$/i.test(name)) refuse(subject, "must be named with letters, digits and dashes.");
    if (OWN_HEADER.test(name)) refuse(subject, "is one that mail.send writes itself.");
    if (typeof value !== "string") refuse(subject, "must be text.");
    return [name, checkLine(name, value)] as const;
  });
  return Object.fromEntries(entries);
}
