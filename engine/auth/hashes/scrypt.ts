// In Spring Security's own form, so that the table stays readable to it.
import { randomBytes, scrypt } from "node:crypto";
import { type HashReader, MOST_MEMORY_BYTES, sameBytes } from "./stored-hash.js";

// log2(N) from bit 16 up, r in bits 8 to 15, p below. N=2^15, r=8, p=3 is as strong as N=2^17 with p=1 by OWASP's
// table, in a quarter of the memory: 32 MiB a hash.
const OWN_COST = 0x0f_08_03;
const SALT_BYTES = 16;
const KEY_BYTES = 32;
const SHORTEST_KEY = 16;
const MOST_PASSES = 16;
const STORED = /^\$([\da-f]{5,6})\$([a-z\d+/=]+)\$([a-z\d+/=]+)$/i;

const formOf = (cost: number): string => `scrypt ${cost.toString(16)}`;
const unpack = (cost: number): { N: number; r: number; p: number } => ({
  N: 2 ** (cost >> 16),
  r: (cost >> 8) & 0xff,
  p: cost & 0xff,
});
function memoryOf(cost: number): number {
  const { N, r } = unpack(cost);
  return 128 * N * r;
}
const encode = (salt: Buffer, key: Buffer): string =>
  `{scrypt}$${OWN_COST.toString(16)}$${salt.toString("base64")}$${key.toString("base64")}`;

export const OWN_FORM = formOf(OWN_COST);
export const OWN_MEMORY_BYTES = memoryOf(OWN_COST);
export const OWN_LENGTH = encode(Buffer.alloc(SALT_BYTES), Buffer.alloc(KEY_BYTES)).length;

function derive(password: string, salt: Buffer, bytes: number, cost: number): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    scrypt(password, salt, bytes, { ...unpack(cost), maxmem: 2 * MOST_MEMORY_BYTES }, (error, key) =>
      error ? reject(error) : resolve(key),
    );
  });
}

export async function hashWithScrypt(password: string): Promise<string> {
  const salt = randomBytes(SALT_BYTES);
  return encode(salt, await derive(password, salt, KEY_BYTES, OWN_COST));
}

export const readScrypt: HashReader = (text) => {
  const [, hex = "0", salt = "", encodedKey = ""] = STORED.exec(text) ?? [];
  const cost = Number.parseInt(hex, 16);
  const { N, r, p } = unpack(cost);
  const key = Buffer.from(encodedKey, "base64");
  const isValid = N > 1 && N < 2 ** (16 * r) && p > 0 && key.length >= SHORTEST_KEY;
  if (!isValid || memoryOf(cost) > MOST_MEMORY_BYTES || p > MOST_PASSES) return undefined;
  return {
    form: formOf(cost),
    memoryBytes: memoryOf(cost),
    matches: async (password) => sameBytes(await derive(password, Buffer.from(salt, "base64"), key.length, cost), key),
    async another(password) {
      const fresh = randomBytes(Buffer.from(salt, "base64").length);
      return `$${hex}$${fresh.toString("base64")}$${(await derive(password, fresh, key.length, cost)).toString("base64")}`;
    },
  };
};
