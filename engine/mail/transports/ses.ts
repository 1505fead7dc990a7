import { AwsClient } from "aws4fetch";
import { oneLine } from "../../config/mail-address.js";
import type { SesSettings } from "../../config/read-mail.js";
import { isObject } from "../../model/is-object.js";
import { parseIfJson } from "../../model/parse-if-json.js";
import { JobError } from "../../records/services/job.js";
import { currentKeys } from "../../storage/current-keys.js";
import type { OutgoingMail } from "../queued-mail.js";
import { compose } from "./compose.js";

const LONGEST_REASON = 400;
/** These pass, or are mended outside the application. Any other 4xx would be the same next time. */
const PASSING = /^(TooManyRequests|Throttling|LimitExceeded|SendingPaused|ExpiredToken|RequestExpired|RequestTimeout)/;

const ADVICE: Readonly<Record<string, string>> = {
  MessageRejected: "The sender must be verified in this region, and in the sandbox each recipient too.",
  AccessDeniedException: "The role needs ses:SendEmail and ses:SendRawEmail for this sender.",
};

async function failureOf(response: Response): Promise<JobError> {
  const { status, headers } = response;
  const body = parseIfJson(await response.text());
  const type = headers.get("x-amzn-errortype")?.split(":")[0] ?? `status ${status}`;
  // An error about the signature quotes the request's headers, with the session's token.
  const said = isObject(body) && !/Signature/i.test(type) ? (body.message ?? body.Message) : undefined;
  const reason = typeof said === "string" ? `: ${oneLine(said).slice(0, LONGEST_REASON)}` : "";
  const text = `SES refused the mail (${type}${reason}). ${ADVICE[type] ?? ""}`.trim();
  return new JobError(text, { retry: status >= 500 || status === 429 || PASSING.test(type) });
}

/** SES takes a message for all its recipients or for none. */
export async function sendBySes({ region, url }: SesSettings, mail: OutgoingMail, signal: AbortSignal): Promise<void> {
  const keys = await currentKeys().catch(() => {
    throw new JobError("There are no AWS credentials for SES. Give the process a role, or set AWS_PROFILE.");
  });
  // The sender is read from the message, where it has its name.
  const body = JSON.stringify({
    Destination: { ToAddresses: mail.recipients },
    Content: { Raw: { Data: (await compose(mail)).toString("base64") } },
  });
  // SendEmail has no idempotency key, so only the queue repeats it.
  const client = new AwsClient({ ...keys, region, service: "ses", retries: 0 });
  const request = { method: "POST", headers: { "content-type": "application/json" }, body, signal };
  const response = await client.fetch(`${url}/v2/email/outbound-emails`, request).catch((error: Error) => {
    signal.throwIfAborted();
    throw new JobError(`SES cannot be reached at ${url}.`, { cause: error.cause });
  });
  if (!response.ok) throw await failureOf(response);
  // It is sent, whatever becomes of the rest of the response.
  await response.body?.cancel().catch(() => undefined);
}
