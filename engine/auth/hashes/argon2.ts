import { randomBytes } from "node:crypto";
import { type HashReader, MOST_MEMORY_BYTES, sameBytes } from "./stored-hash.js";

const STORED = /^\$(argon2(?:id|i|d))\$v=19\$m=([1-9]\d*),t=([1-9]\d?),p=([1-9]\d?)\$([\w+/]{11,})\$([\w+/]{22,})$/;

export const readArgon2: HashReader = (text) => {
  const [, variant, m, t, p, salt = "", encodedKey = ""] = STORED.exec(text) ?? [];
  const cost = { memorySize: Number(m), iterations: Number(t), parallelism: Number(p) };
  const memoryBytes = cost.memorySize * 1024;
  if (!variant || memoryBytes > MOST_MEMORY_BYTES || cost.memorySize < 8 * cost.parallelism) return undefined;
  const key = Buffer.from(encodedKey, "base64");
  const derive = async (password: string, withSalt: Buffer): Promise<Uint8Array> => {
    const { hashInThread } = await import("./threads.js");
    const name = variant as "argon2id" | "argon2i" | "argon2d";
    const options = { ...cost, password, salt: withSalt, hashLength: key.length, outputType: "binary" } as const;
    return (await hashInThread({ name, options }, memoryBytes)) as Uint8Array;
  };
  const saltBytes = Buffer.from(salt, "base64");
  return {
    form: `${variant} ${m} ${t} ${p}`,
    memoryBytes,
    matches: async (password) => sameBytes(await derive(password, saltBytes), key),
    async another(password) {
      const fresh = randomBytes(saltBytes.length);
      const parts = [fresh, await derive(password, fresh)].map((bytes) => Buffer.from(bytes).toString("base64"));
      return `$${variant}$v=19$m=${m},t=${t},p=${p}$${parts.map((part) => part.replace(/=+$/, "")).join("$")}`;
    },
  };
};
