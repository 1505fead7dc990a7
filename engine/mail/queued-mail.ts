import { formatAddress, type NamedAddress } from "../config/mail-address.js";
import type { SentMail } from "../records/services/mail.js";

export interface QueuedAttachment {
  readonly filename: string;
  readonly contentType?: string;
  readonly cid?: string;
  readonly base64: string;
}

/** A job's payload. A later release must still read it, since a job can wait through a deploy. */
export interface QueuedMail {
  readonly messageId: string;
  /** In milliseconds since 1970. */
  readonly date: number;
  /** By default that of the worker's settings, so that a retry finds one that has been set since. */
  readonly from?: NamedAddress;
  readonly to: readonly NamedAddress[];
  readonly cc: readonly NamedAddress[];
  readonly bcc: readonly NamedAddress[];
  readonly replyTo: readonly NamedAddress[];
  /** The addresses that it has not reached yet. */
  readonly recipients: readonly string[];
  readonly subject: string;
  readonly text?: string;
  readonly html?: string;
  readonly attachments: readonly QueuedAttachment[];
  readonly headers: Readonly<Record<string, string>>;
}

/** With all that was left open filled in. */
export interface OutgoingMail extends Omit<QueuedMail, "attachments"> {
  readonly from: NamedAddress;
  readonly text: string;
  readonly attachments: readonly (QueuedAttachment & { readonly contentType: string })[];
}

/** What is shown of a message, but for its date and attachments. */
export function plainParts(mail: OutgoingMail): Omit<SentMail, "date" | "attachments"> {
  const { messageId, subject, text, html, headers } = mail;
  return {
    messageId,
    from: formatAddress(mail.from),
    to: mail.to.map(formatAddress),
    cc: mail.cc.map(formatAddress),
    bcc: mail.bcc.map(formatAddress),
    replyTo: mail.replyTo.map(formatAddress),
    subject,
    text,
    html,
    headers,
  };
}
