import { type HashReader, MOST_MEMORY_BYTES, sameBytes } from "./stored-hash.js";

const STORED = /^\$(argon2(?:id|i|d))\$v=19\$m=([1-9]\d*),t=([1-9]\d?),p=([1-9]\d?)\$([\w+/]{11,})\$([\w+/]{22,})$/;

export const readArgon2: HashReader = (text) => {
  const [, variant, m, t, p, salt = "", encodedKey = ""] = STORED.exec(text) ?? [];
  const cost = { memorySize: Number(m), iterations: Number(t), parallelism: Number(p) };
  const memoryBytes = cost.memorySize * 1024;
  if (!variant || memoryBytes > MOST_MEMORY_BYTES || cost.memorySize < 8 * cost.parallelism) return undefined;
  const key = Buffer.from(encodedKey, "base64");
  return {
    form: `${variant} ${m} ${t} ${p}`,
    memoryBytes,
    async matches(password) {
      const { hashInThread } = await import("./threads.js");
      const name = variant as "argon2id" | "argon2i" | "argon2d";
      const input = { ...cost, password, salt: Buffer.from(salt, "base64"), hashLength: key.length };
      const derived = await hashInThread({ name, options: { ...input, outputType: "binary" } }, memoryBytes);
      return sameBytes(derived as Uint8Array, key);
    },
  };
};
