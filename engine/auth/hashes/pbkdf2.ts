import { pbkdf2, randomBytes } from "node:crypto";
import { promisify } from "node:util";
import { type HashReader, sameBytes } from "./stored-hash.js";

const KEY_BYTES = 32;

/** The stored text is the salt and then the key, in hex. Its parameters are known from its prefix alone. */
export function pbkdf2Reader(digest: string, rounds: number, saltBytes: number): HashReader {
  return (text) => {
    if (text.length !== 2 * (saltBytes + KEY_BYTES) || !/^[\da-f]+$/i.test(text)) return undefined;
    const bytes = Buffer.from(text, "hex");
    const [salt, key] = [bytes.subarray(0, saltBytes), bytes.subarray(saltBytes)];
    return {
      form: `pbkdf2 ${digest}`,
      matches: async (password) => sameBytes(await promisify(pbkdf2)(password, salt, rounds, KEY_BYTES, digest), key),
    };
  };
}

const DJANGO = /^pbkdf2_sha256\$([1-9]\d*)\$([^$]+)\$([A-Za-z\d+/]{43}=)$/;
/** Several times Django's own, which rises with each release. */
const MOST_ROUNDS = 5_000_000;

/** Django's default form, whose salt is text. */
export const readDjangoPbkdf2: HashReader = (text) => {
  const [, count, salt, key] = DJANGO.exec(text) ?? [];
  const rounds = Number(count);
  if (!salt || !key || rounds > MOST_ROUNDS) return undefined;
  const derive = (password: string, withSalt: string): Promise<Buffer> =>
    promisify(pbkdf2)(password, withSalt, rounds, KEY_BYTES, "sha256");
  return {
    form: `pbkdf2_sha256 ${rounds}`,
    matches: async (password) => sameBytes(await derive(password, salt), Buffer.from(key, "base64")),
    async another(password) {
      const fresh = randomBytes(16).toString("hex");
      return `pbkdf2_sha256$${rounds}$${fresh}$${(await derive(password, fresh)).toString("base64")}`;
    },
  };
};
