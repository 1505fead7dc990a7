import { readSettings } from "../../engine/config/read-settings.js";
import type { Environment } from "../../engine/config/settings.js";
import { isSecret, VARIABLES } from "../../engine/config/variables.js";
import { SetupError } from "../../engine/model/errors.js";
import type { StackParameters } from "../parameters.js";
import { isOnThisMachine, pick } from "./passed-settings.js";
import { mayReadSecret, useASecret } from "./secrets.js";
import { allow, type Statement, sub } from "./template.js";

export interface StackMail {
  /** None holds a secret. */
  readonly variables: Readonly<Record<string, string>>;
  /** For the worker, which alone sends. */
  readonly statements: readonly Statement[];
}

const SECRET_VARIABLE = "SMTP_PASSWORD_SECRET_ARN";

export const isMailVariable = (name: string): boolean =>
  /^(MAIL|SMTP|SPRING_MAIL)_/.test(name) && (VARIABLES as readonly string[]).includes(name);

/**
 * The sender's domain is the limit. SES also asks for the identity's configuration set, and in its sandbox for each
 * recipient's identity, and the stack can name neither.
 */
function maySendFrom(sender: string): Statement {
  const arn = (rest: string): string => `arn:\${AWS::Partition}:ses:\${AWS::Region}:\${AWS::AccountId}:${rest}`;
  const domain = /@([^@>\s]+)>?$/.exec(sender)?.[1];
  return {
    ...allow(["ses:SendEmail", "ses:SendRawEmail"], sub(arn("identity/*")), sub(arn("configuration-set/*"))),
    Condition: { StringLike: { "ses:FromAddress": `*@${domain}` } },
  };
}

function checkSmtp(given: StackMail["variables"], warn: (text: string) => void): void {
  const url = URL.canParse(given.SMTP_URL ?? "") ? new URL(given.SMTP_URL ?? "") : undefined;
  const exposed = url?.password ? "SMTP_URL" : !given[SECRET_VARIABLE] && Object.keys(given).find(isSecret);
  if (exposed)
    throw new SetupError(
      `${exposed} holds a password, which would end up in the template. ${useASecret(SECRET_VARIABLE)}`,
    );
  const host = url?.hostname ?? given.SPRING_MAIL_HOST ?? "";
  if (isOnThisMachine(host)) warn(`Mail is to go through ${host}, which Lambda cannot reach. Is that from your .env?`);
}

/** Undefined if nothing about mail is given. The parameter wins over the settings, which may be meant for this machine. */
export function stackMail(
  { sesFrom }: StackParameters,
  env: Environment,
  warn: (text: string) => void,
): StackMail | undefined {
  const given: StackMail["variables"] = sesFrom
    ? { MAIL_TRANSPORT: "ses", MAIL_FROM: sesFrom }
    : pick(env, VARIABLES.filter(isMailVariable));
  if (Object.keys(given).length === 0) return undefined;
  const isSes = given.MAIL_TRANSPORT?.toLowerCase() === "ses";
  if (!isSes) checkSmtp(given, warn);
  const isPassed = (name: string): boolean => !isSecret(name) && (!isSes || name.startsWith("MAIL_"));
  const variables = Object.fromEntries(Object.entries(given).filter(([name]) => isPassed(name)));
  // A function with a bad setting would deploy and then serve nothing. On Lambda, it always has a region.
  readSettings({ ...variables, AWS_REGION: "us-east-1" });
  const secret = variables[SECRET_VARIABLE];
  const statements = isSes ? [maySendFrom(variables.MAIL_FROM ?? "")] : secret ? [mayReadSecret(secret)] : [];
  return { variables, statements };
}
