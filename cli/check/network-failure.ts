import { Failed } from "./outcome.js";

/** No response came, or none in time. */
export class NoResponse extends Failed {}

function describe(host: string, code: string, message: string): string {
  if (code === "ENOTFOUND" || code === "EAI_AGAIN")
    return `The name ${host} was not found. Check its spelling and your network; a new domain's records can take some minutes.`;
  if (code === "ECONNREFUSED") return `Nothing listens at ${host}. Check the address, and that the server is running.`;
  if (/WRONG_VERSION_NUMBER|PACKET_LENGTH_TOO_LONG/.test(code))
    return `${host} does not speak TLS. Check the port, or write the address with http://.`;
  if (/CERT|UNABLE_TO_VERIFY/.test(code))
    return `The TLS certificate of ${host} is not accepted (${code}). Give the site a valid one for that name, or name your own authority in NODE_EXTRA_CA_CERTS.`;
  return `The connection to ${host} failed (${code || message}). Check the address, your network and any proxy in front.`;
}

/** It names the host alone, since a presigned address is a secret. */
export function networkFailure({ host }: URL, error: unknown): NoResponse {
  const { code, message } = ((error as Error).cause ?? error) as NodeJS.ErrnoException;
  return new NoResponse(describe(host, String(code ?? ""), message));
}

export const tooSlow = ({ host }: URL, seconds: number): NoResponse =>
  new NoResponse(
    `${host} did not answer within ${seconds} s. Check the server's log and your network, or raise --timeout.`,
  );
