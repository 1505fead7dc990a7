// What the SDK throws, as DatabaseErrors, and what each failure says about sending the call again.
import { DatabaseError } from "../../database-error.js";
import type { Dialect } from "../../dialects/dialect.js";

/** The statement ran, but its response is over 1 MiB or has a row over 64 KB. */
export class ResultTooLarge extends DatabaseError {}
/** The Data API has stopped waiting for the statement. */
export class CallTimedOut extends DatabaseError {}
/** The server has stopped waiting for a lock. */
export class LockTimedOut extends DatabaseError {}
/** The transaction has been committed or rolled back, or has expired. */
export class TransactionGone extends DatabaseError {}
/** AWS responded with a 500, and gave no reason. */
export class ServiceFailed extends DatabaseError {}
/** Nothing ran. With a cluster or a role that has just been created, the cause passes by itself. */
export class NotReady extends DatabaseError {}

/** An `interrupted` call may have reached the database. The others never did. */
type Setback = "resuming" | "throttled" | "notRun" | "interrupted";

type SdkError = Error & { readonly code?: string; readonly $metadata?: { readonly httpStatusCode?: number } };

const WAKING_SECONDS = 15;
const NEVER_CONNECTED = new Set(["ECONNREFUSED", "ENOTFOUND", "EAI_AGAIN"]);

export const BAD_CLUSTER_ARN =
  "Set DB_CLUSTER_ARN to the cluster's ARN, as in arn:aws:rds:REGION:ACCOUNT:cluster:NAME.";
const BAD_SECRET = "Set DB_SECRET_ARN to a readable secret that holds this cluster's current username and password.";
const BAD_DATABASE = "Set DB_NAME to a database that exists in the cluster and that the secret's user may use.";
const STILL_WAKING = "The cluster is still waking from a pause. Try again, or raise DB_RESUME_TIMEOUT_SECONDS.";
const THROTTLED =
  "AWS is throttling calls, as it does while a cluster wakes or is at its capacity. " +
  "Try again, or raise DB_RESUME_TIMEOUT_SECONDS or the cluster's maxCapacity.";
const TOO_LARGE = "The statement ran, but its result is too large for the Data API (1 MiB, and 64 KB a row).";
const NO_PERMISSION =
  "Allow this role the rds-data actions on DB_CLUSTER_ARN and secretsmanager:GetSecretValue on DB_SECRET_ARN.";
const BAD_CREDENTIALS =
  "Give the process valid AWS credentials, through a role, AWS_PROFILE, or AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY.";

const ADVICE_IF_NOT_NEW: Readonly<Record<string, string>> = {
  HttpEndpointNotEnabledException: "Turn on the Data API (EnableHttpEndpoint) for the cluster in DB_CLUSTER_ARN.",
  DatabaseNotFoundException: "The cluster in DB_CLUSTER_ARN has no instance: add one, or wait until it is created.",
  InvalidResourceStateException: "The cluster in DB_CLUSTER_ARN is stopped or being changed: start it, or wait.",
  InvalidSecretException: BAD_SECRET,
  SecretsErrorException: BAD_SECRET,
  AccessDeniedException: NO_PERMISSION,
  ForbiddenException: NO_PERMISSION,
};

const ADVICE: Readonly<Record<string, string>> = {
  ...ADVICE_IF_NOT_NEW,
  NotFoundException: "Check that DB_CLUSTER_ARN and DB_SECRET_ARN name a cluster and a secret in this AWS account.",
  CredentialsProviderError: BAD_CREDENTIALS,
  UnrecognizedClientException: BAD_CREDENTIALS,
  InvalidSignatureException: BAD_CREDENTIALS,
  ExpiredTokenException: BAD_CREDENTIALS,
};

/** What AWS's documents and users report for the two limits, besides UnsupportedResultException. */
const PAST_A_SIZE_LIMIT =
  /^(Packet for query is too large|Database (returned more than the allowed response size|response exceeded size) limit)/i;

const describe = (error: unknown): string => `${(error as SdkError).name}: ${(error as SdkError).message}`;

export function setbackOf(error: unknown): Setback | undefined {
  const { name, code = "", $metadata } = error as SdkError;
  if (name === "DatabaseResumingException") return "resuming";
  if (name === "ThrottlingException" || $metadata?.httpStatusCode === 429) return "throttled";
  if (NEVER_CONNECTED.has(code)) return "notRun";
  if (name in ADVICE) return undefined;
  // With no status, or a good one, the connection broke before the response was whole.
  const status = $metadata?.httpStatusCode ?? 200;
  return status >= 500 || status === 200 ? "interrupted" : undefined;
}

export function misconfigured(message: string, advice: string): DatabaseError {
  return new DatabaseError("unavailable", message, { advice });
}

export function stillWaking(error: unknown): DatabaseError {
  return new DatabaseError("unavailable", describe(error), { retryAfter: WAKING_SECONDS, advice: STILL_WAKING });
}

function fromServer(text: string, dialect: Dialect): DatabaseError | undefined {
  // Only the end counts: what comes before it can quote a user's text.
  const state = /; SQLState: (\w{5})\s*$/.exec(text);
  if (!state?.[1]) return undefined;
  const sqlState = state[1];
  const rest = text.slice(0, state.index);
  const severity = /^(?:ERROR|FATAL|PANIC): /.exec(rest);
  const code = severity ? null : /; Error code: (\d+)$/.exec(rest);
  const message = rest.slice(severity?.[0].length, code?.index);
  const errorNumber = code ? Number(code[1]) : undefined;

  const engine = severity ? "postgres" : code ? "mysql" : dialect.name;
  if (engine !== dialect.name) return misconfigured(message, `Set DB_ENGINE to ${engine}, which the cluster runs.`);
  if (sqlState === "3D000" || errorNumber === 1049 || errorNumber === 1044) return misconfigured(message, BAD_DATABASE);
  if (sqlState.startsWith("28")) return new NotReady("unavailable", message, { advice: BAD_SECRET });
  if (sqlState === "55P03" || errorNumber === 1205) return new LockTimedOut("timeout", message);
  return dialect.classify({ sqlState, errorNumber, message });
}

export function toDatabaseError(error: unknown, dialect: Dialect): DatabaseError {
  const { name, message, code } = error as SdkError;
  const described = describe(error);
  const advice = ADVICE[name];
  if (name in ADVICE_IF_NOT_NEW) return new NotReady("unavailable", described, { advice });
  if (advice) return misconfigured(described, advice);
  if (code === "ENOTFOUND") {
    return misconfigured(described, "Check the network, and that the region in DB_CLUSTER_ARN has the Data API.");
  }
  if (name === "StatementTimeoutException") return new CallTimedOut("timeout", described);
  const isTooLarge = name === "UnsupportedResultException" && !/data type|array/i.test(message);
  if (isTooLarge || PAST_A_SIZE_LIMIT.test(message)) return new ResultTooLarge("other", TOO_LARGE);
  if (name === "InternalServerErrorException") return new ServiceFailed("unavailable", described, { retryAfter: 1 });
  const setback = setbackOf(error);
  if (setback === "resuming") return stillWaking(error);
  if (setback === "throttled")
    return new DatabaseError("unavailable", described, { retryAfter: WAKING_SECONDS, advice: THROTTLED });
  if (setback) return new DatabaseError("unavailable", described, { retryAfter: 1 });
  if (name === "TransactionNotFoundException" || /^Transaction \S+ is not found/.test(message))
    return new TransactionGone("unavailable", described, { retryAfter: 1 });

  const failure = fromServer(message, dialect);
  if (failure) return failure;
  if (/still running/i.test(message)) return new DatabaseError("unavailable", described);
  if (/secret ?arn/i.test(message)) return misconfigured(described, BAD_SECRET);
  if (/(resource|cluster) ?arn/i.test(message)) return misconfigured(described, BAD_CLUSTER_ARN);
  return new DatabaseError("other", described);
}
