// What the mailbox's endpoints give. The panel shares these types.
import type { SentMail } from "../../records/services/mail.js";

export interface MailSummary extends Pick<SentMail, "from" | "to" | "cc" | "bcc" | "subject"> {
  readonly id: string;
  readonly date: string;
  readonly attachmentCount: number;
}

export interface KeptAttachment {
  readonly filename: string;
  readonly contentType: string;
  readonly size: number;
  readonly cid?: string;
}

export interface KeptMail<Attachment = KeptAttachment> extends Omit<SentMail, "date" | "attachments"> {
  readonly id: string;
  readonly date: string;
  readonly attachments: readonly Attachment[];
}
