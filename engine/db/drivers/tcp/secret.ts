import { GetSecretValueCommand, SecretsManagerClient } from "@aws-sdk/client-secrets-manager";
import { isObject } from "../../../model/is-object.js";
import { parseIfJson } from "../../../model/parse-if-json.js";

interface SecretCredentials {
  readonly user?: string;
  readonly password: string;
}

/** A secret is either RDS's JSON object or the bare password. */
function credentialsIn(text: string | undefined): SecretCredentials {
  if (!text) throw new Error("The secret holds no text.");
  const fields = parseIfJson(text);
  if (!isObject(fields)) return { password: text };
  const { username, password } = fields;
  if (typeof password !== "string") throw new Error('The secret is a JSON object with no "password" text.');
  return { user: typeof username === "string" ? username : undefined, password };
}

/** Reads the current version from Secrets Manager, in the ARN's own region. */
export async function readSecret(arn: string, limitMs: number): Promise<SecretCredentials> {
  const client = new SecretsManagerClient({ region: arn.split(":")[3] });
  try {
    const abortSignal = AbortSignal.timeout(limitMs);
    const { SecretString } = await client.send(new GetSecretValueCommand({ SecretId: arn }), { abortSignal });
    return credentialsIn(SecretString);
  } finally {
    client.destroy();
  }
}
