import { randomBytes } from "node:crypto";
import { BCRYPT_PASSWORD_BYTES } from "../../model/fields/password.js";
import type { HashReader } from "./stored-hash.js";

export const BCRYPT_LENGTH = 60;

// Spring's default.
const COST = 10;
const MOST_COST = 16;
const STORED = /^\$2[aby]\$(\d\d)\$[./A-Za-z\d]{53}$/;

/** The password has 1 to 72 bytes. */
export async function hashWithBcrypt(password: string): Promise<string> {
  const { hashInThread } = await import("./threads.js");
  const options = { password, salt: randomBytes(16), costFactor: COST, outputType: "encoded" } as const;
  return (await hashInThread({ name: "bcrypt", options })) as string;
}

export const readBcrypt: HashReader = (hash) => {
  const cost = Number(STORED.exec(hash)?.[1] ?? 0);
  if (cost < 4 || cost > MOST_COST) return undefined;
  return {
    form: `bcrypt ${cost}`,
    async matches(password) {
      const { hashInThread } = await import("./threads.js");
      const bytes = Buffer.from(password);
      // A longer password is wrong, since its end cannot be checked. It takes as long all the same.
      const options = { password: bytes.subarray(0, BCRYPT_PASSWORD_BYTES), hash };
      return (await hashInThread({ name: "bcryptVerify", options })) === true && bytes.length <= BCRYPT_PASSWORD_BYTES;
    },
  };
};
