// An endpoint's secrets, and the signatures of Standard Webhooks 1.0.0.
import { createHmac, randomBytes } from "node:crypto";

const PREFIX = "whsec_";
/** A rotation whose response was lost is repeated, and must not end the secret that the receiver still has. */
const MOST_SECRETS = 5;

export const OVERLAP_SECONDS = { usual: 86_400, most: 30 * 86_400 };

export interface Secret {
  readonly text: string;
  /** On all but the newest. */
  readonly until?: number;
}

export const newSecret = (): Secret => ({ text: PREFIX + randomBytes(32).toString("base64") });

export const inForce = (secrets: readonly Secret[], now: number): Secret[] =>
  secrets.filter(({ until = Infinity }) => until > now);

/** A new secret, and the earlier ones for no longer than the overlap. */
export function rotated(secrets: readonly Secret[], overlapMs: number, now: number): [Secret, ...Secret[]] {
  const ending = secrets.map(({ text, until = Infinity }) => ({ text, until: Math.min(until, now + overlapMs) }));
  return [newSecret(), ...inForce(ending, now).slice(1 - MOST_SECRETS)];
}

export function signedHeaders(secrets: readonly Secret[], id: string, body: string): Record<string, string> {
  const now = Date.now();
  const timestamp = String(Math.floor(now / 1000));
  const signatures = inForce(secrets, now).map(({ text }) => {
    const key = Buffer.from(text.slice(PREFIX.length), "base64");
    return `v1,${createHmac("sha256", key).update(`${id}.${timestamp}.${body}`).digest("base64")}`;
  });
  return { "webhook-id": id, "webhook-timestamp": timestamp, "webhook-signature": signatures.join(" ") };
}
