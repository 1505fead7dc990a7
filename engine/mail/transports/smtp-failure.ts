import { oneLine } from "../../config/mail-address.js";
import type { SmtpSettings } from "../../config/read-smtp.js";
import { JobError } from "../../records/services/job.js";

/** What Nodemailer adds to an error. */
export interface SmtpError extends Error {
  readonly code?: string;
  readonly command?: string;
  readonly response?: string;
  readonly responseCode?: number;
  readonly recipient?: string;
  readonly rejectedErrors?: readonly SmtpError[];
}

/** Of one recipient. */
export interface Refusal {
  readonly recipient: string;
  readonly reply: string;
  readonly isPermanent: boolean;
}

const LONGEST_REPLY = 200;
const NEEDS_SIGN_IN = 530;

const isPermanent = ({ responseCode = 0 }: SmtpError): boolean => responseCode >= 500;
const replyOf = ({ response, message }: SmtpError): string => oneLine(response ?? message).slice(0, LONGEST_REPLY);
/** For a reply to the password or the content, whose words may quote either. */
const codesOf = ({ response = "" }: SmtpError): string => /^\d{3}([ -]\d\.\d+\.\d+)?/.exec(response)?.[0] ?? "no code";

export function refusalOf(error: SmtpError): Refusal {
  return { recipient: error.recipient ?? "", reply: replyOf(error), isPermanent: isPermanent(error) };
}

function describe(error: SmtpError, { origins, timeoutMs }: SmtpSettings, hasBegun: boolean): string {
  const { code, command, response, message } = error;
  if (code === "EAUTH") return `refused the user name or password (${codesOf(error)}). Check ${origins.password}.`;
  if (command === "STARTTLS" && response)
    return "does not encrypt, so nothing was sent. To send in clear, password included, end SMTP_URL with ?tls=disable.";
  if (code === "ETIMEDOUT") return `did not respond within ${timeoutMs / 1000} s.`;
  if (error.responseCode === NEEDS_SIGN_IN && command === "MAIL FROM")
    return `wants a password or TLS (${replyOf(error)}). Check ${origins.password}.`;
  if (command === "MAIL FROM" && response)
    return `refused the sender or the size (${replyOf(error)}). Check MAIL_FROM.`;
  if (command === "MAIL FROM") return `does not take a mail of this size (${message}).`;
  if (hasBegun) return response ? `refused the mail (${codesOf(error)}).` : `broke off (${replyOf(error)}).`;
  if (!response && /certificate|altnames/i.test(message))
    return `is not trusted (${replyOf(error)}). Check its name in ${origins.host}, or name its authority in SMTP_CA_FILE.`;
  return `cannot be used (${replyOf(error)}). Check the host, the port and TLS in ${origins.host}.`;
}

/** `hasBegun` is true once the connection was ready. Only the server's own word makes a failure final. */
export function smtpFailure(error: SmtpError, smtp: SmtpSettings, hasBegun: boolean): JobError {
  const isTooLarge = error.code === "EMESSAGE" && error.command === "MAIL FROM";
  return new JobError(`The mail server at ${smtp.host}:${smtp.port} ${describe(error, smtp, hasBegun)}`, {
    retry: !isPermanent(error) && !isTooLarge,
  });
}
