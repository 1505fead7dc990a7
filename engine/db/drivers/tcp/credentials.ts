import type { TcpSettings } from "../../../config/settings.js";
import { DatabaseError } from "../../database-error.js";
import { type Connection, messageOf } from "../connection.js";
import { ConnectFailure } from "./connect-failure.js";

export interface Credentials {
  readonly user: string;
  readonly password: string;
}

async function load({ user, password, passwordSecretArn, connectTimeoutMs }: TcpSettings): Promise<Credentials> {
  if (!passwordSecretArn) return { user, password };
  const { readSecret } = await import("./secret.js");
  const secret = await readSecret(passwordSecretArn, connectTimeoutMs);
  // The secret's user wins, since one way to rotate alternates between two users.
  if (!secret.user && !user) throw new Error("The secret names no user, and DB_USERNAME is not set.");
  return { user: secret.user || user, password: secret.password };
}

/** Connects with the credentials in the settings, or with the secret's, which are kept until they are refused. */
export function withCredentials(
  settings: TcpSettings,
  connectAs: (credentials: Credentials) => Promise<Connection>,
): () => Promise<Connection> {
  let kept: Promise<Credentials> | undefined;
  const current = (): Promise<Credentials> =>
    (kept ??= load(settings).catch((error: unknown) => {
      kept = undefined;
      const cause = messageOf(error).replace(/\.$/, "");
      const advice = `The database's credentials could not be read (${cause}): check ${settings.origins.password}, the permission to read that secret, and the route to Secrets Manager.`;
      throw new DatabaseError("unavailable", cause, { advice });
    }));

  return async () => {
    const fetched = current();
    const tried = await fetched;
    try {
      return await connectAs(tried);
    } catch (error) {
      if (!(error instanceof ConnectFailure && error.problem === "credentials")) throw error;
      // Connections that were refused together share one new fetch.
      if (kept === fetched) kept = undefined;
      const renewed = await current();
      if (renewed.user === tried.user && renewed.password === tried.password) throw error;
      return connectAs(renewed);
    }
  };
}
