import { detectMimeType } from "nodemailer/lib/mime-funcs";
import { LOCAL_SENDER, parseNamedAddress } from "../config/mail-address.js";
import type { Attempt } from "../http/job-kind.js";
import type { Runtime } from "../http/runtime.js";
import { replacePayload } from "../jobs/public.js";
import { logOf } from "../records/context.js";
import { JobError } from "../records/services/job.js";
import type { SentMail } from "../records/services/mail.js";
import { textOfHtml } from "./html-to-text.js";
import { type OutgoingMail, plainParts, type QueuedMail } from "./queued-mail.js";
import type { Refusal } from "./transports/smtp-failure.js";

const QUOTED_REFUSALS = 5;

function complete(mail: QueuedMail, sender = ""): OutgoingMail {
  const from = mail.from ?? parseNamedAddress(sender);
  if (!from) throw new JobError("The mail has no sender. Set MAIL_FROM, then retry this job.", { retry: false });
  const attachments = mail.attachments.map((file) => ({
    ...file,
    contentType:
      file.contentType ?? detectMimeType(file.filename).replace(/^multipart\/.*/, "application/octet-stream"),
  }));
  return { ...mail, from, attachments, text: mail.text ?? textOfHtml(mail.html ?? "") };
}

function asSent(mail: OutgoingMail): SentMail {
  const attachments = mail.attachments.map(({ base64, ...file }) => ({
    ...file,
    content: Buffer.from(base64, "base64"),
  }));
  return { ...plainParts(mail), date: new Date(mail.date), attachments };
}

function failureOf(refusals: readonly Refusal[], mail: QueuedMail): JobError {
  const all = new Set([...mail.to, ...mail.cc, ...mail.bcc].map(({ address }) => address));
  const named = refusals.map(({ recipient, reply }, at) =>
    at < QUOTED_REFUSALS ? `${recipient} (${reply})` : recipient,
  );
  const others = all.size > refusals.length ? "The other recipients have the mail, and will not get it again. " : "";
  return new JobError(`${others}The mail server refused ${named.join(", ")}.`, {
    retry: refusals.some(({ isPermanent }) => !isPermanent),
  });
}

/** The job. Nothing but this file's `import()` leads to Nodemailer. */
export async function deliver(runtime: Runtime, payload: unknown, attempt: Attempt): Promise<void> {
  const { settings, catchMail } = runtime;
  const [queued, { mail }] = [payload as QueuedMail, settings];
  if (catchMail) return catchMail(asSent(complete(queued, mail.from ?? LOCAL_SENDER)));
  if (mail.transport === "none") throw new JobError(`${mail.problem} Then retry this job.`, { retry: false });
  if (mail.transport === "mailbox") {
    const { mailboxOf } = await import("./mailbox/folder.js");
    const file = await mailboxOf(settings).add(complete(queued, mail.from ?? LOCAL_SENDER));
    const notice = "A mail was not sent, but kept in the mailbox. To send mail, set SMTP_URL.";
    return logOf(attempt.context).info(notice, { file });
  }
  const outgoing = complete(queued, mail.from);
  if (mail.transport === "ses") {
    const { sendBySes } = await import("./transports/ses.js");
    return sendBySes(mail.ses, outgoing, attempt.signal);
  }
  const { sendBySmtp } = await import("./transports/smtp.js");
  const refusals = await sendBySmtp(mail.smtp, outgoing, attempt.signal);
  if (refusals.length === 0) return undefined;
  // The job lives on for those who were refused, so that no retry repeats the mail to the others.
  const recipients = refusals.map(({ recipient }) => recipient);
  if (recipients.length < queued.recipients.length)
    await replacePayload(runtime, attempt, JSON.stringify({ ...queued, recipients }));
  throw failureOf(refusals, queued);
}
