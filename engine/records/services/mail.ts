export interface MailAttachment {
  readonly filename: string;
  readonly content: string | Uint8Array;
  readonly contentType?: string;
}

export interface MailMessage {
  readonly to: string | readonly string[];
  readonly subject: string;
  readonly text?: string;
  readonly html?: string;
  readonly attachments?: readonly MailAttachment[];
}

export interface Mail {
  /** Queues the message, in the open transaction if there is one. */
  readonly send: (message: MailMessage) => Promise<void>;
}
