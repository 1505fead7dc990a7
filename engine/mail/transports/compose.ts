import MailComposer from "nodemailer/lib/mail-composer";
import type { OutgoingMail } from "../queued-mail.js";

/** The message as MIME. Blind copies are in no header; the transport names every recipient apart from it. */
export function compose(mail: OutgoingMail): Promise<Buffer> {
  const { messageId, from, subject, text, html } = mail;
  const composer = new MailComposer({
    messageId,
    date: new Date(mail.date),
    from,
    to: [...mail.to],
    cc: [...mail.cc],
    replyTo: [...mail.replyTo],
    subject,
    text,
    html,
    headers: Object.entries(mail.headers).map(([key, value]) => ({ key, value })),
    attachments: mail.attachments.map(({ filename, contentType, cid, base64 }) => ({
      filename,
      contentType,
      cid,
      contentDisposition: cid === undefined ? "attachment" : "inline",
      content: Buffer.from(base64, "base64"),
    })),
    newline: "\r\n",
    disableFileAccess: true,
    disableUrlAccess: true,
  });
  return composer.compile().build();
}
