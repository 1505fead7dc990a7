import type { Html } from "./html.js";

/** One mailbox: `"ada@example.com"`, `"Ada <ada@example.com>"`, or its parts. Use the parts for a user's name. */
export type MailAddress = string | { readonly name?: string | null; readonly address: string };

export interface MailAttachment {
  readonly filename: string;
  /** Text is sent as UTF-8. */
  readonly content: string | Uint8Array;
  /** By default that of the file name's extension. */
  readonly contentType?: string;
  /** Makes it an inline image, which the HTML shows with `<img src="cid:…">`. */
  readonly cid?: string;
}

export interface MailMessage {
  /** A message needs a recipient here, in `cc` or in `bcc`. */
  readonly to?: MailAddress | readonly MailAddress[];
  readonly cc?: MailAddress | readonly MailAddress[];
  readonly bcc?: MailAddress | readonly MailAddress[];
  /** `MAIL_FROM` by default. */
  readonly from?: MailAddress;
  readonly replyTo?: MailAddress | readonly MailAddress[];
  readonly subject: string;
  /** Made from `html` by default. */
  readonly text?: string;
  /** Write it with the `html` tag, which escapes values. A plain string is sent as it is. */
  readonly html?: Html | string;
  readonly attachments?: readonly MailAttachment[];
  /** Further headers, such as `List-Unsubscribe`. */
  readonly headers?: Readonly<Record<string, string>>;
}

/** A message as a mailbox has it. An address is `ada@example.com`, or `Ada <ada@example.com>` if it has a name. */
export interface SentMail {
  /** With its angle brackets. */
  readonly messageId: string;
  /** When it was queued. */
  readonly date: Date;
  readonly from: string;
  readonly to: readonly string[];
  readonly cc: readonly string[];
  readonly bcc: readonly string[];
  readonly replyTo: readonly string[];
  readonly subject: string;
  readonly text: string;
  readonly html: string | undefined;
  readonly attachments: readonly {
    readonly filename: string;
    readonly contentType: string;
    readonly content: Uint8Array;
    readonly cid?: string;
  }[];
  readonly headers: Readonly<Record<string, string>>;
}

export interface Mail {
  /** Checks the message and queues it, in the open transaction if there is one. */
  readonly send: (message: MailMessage) => Promise<void>;
  /**
   * The full address of a path of this site, by `PUBLIC_URL`.
   *
   * @example mail.link("/orders/7", { token })
   */
  readonly link: (path: string, query?: Readonly<Record<string, string | number>>) => string;
}
