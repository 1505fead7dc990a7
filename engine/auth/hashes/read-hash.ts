import { readArgon2 } from "./argon2.js";
import { readBcrypt } from "./bcrypt.js";
import { pbkdf2Reader, readDjangoPbkdf2 } from "./pbkdf2.js";
import { readScrypt } from "./scrypt.js";
import type { HashReader, StoredHash } from "./stored-hash.js";
import { digestReader, readIteratedSha256, readPlainText } from "./weak.js";

const readMd5 = digestReader("MD5", 32);
const readSha1 = digestReader("SHA-1", 40);
const readSha256 = digestReader("SHA-256", 64);

/** By the id that Spring's delegating encoder writes in braces. */
const PREFIXED = new Map<string, HashReader>([
  ["scrypt", readScrypt],
  ["scrypt@SpringSecurity_v5_8", readScrypt],
  ["bcrypt", readBcrypt],
  ["argon2", readArgon2],
  ["argon2@SpringSecurity_v5_8", readArgon2],
  ["pbkdf2", pbkdf2Reader("sha1", 185_000, 8)],
  ["pbkdf2@SpringSecurity_v5_8", pbkdf2Reader("sha256", 310_000, 16)],
  ["sha256", readIteratedSha256],
  ["MD5", readMd5],
  ["SHA-1", readSha1],
  ["SHA-256", readSha256],
  ["noop", readPlainText],
]);

// Never plain text: a hash of an unknown form would then be its own password.
const BARE = [readBcrypt, readArgon2, readScrypt, readDjangoPbkdf2, readMd5, readSha1, readSha256];

/** Undefined for what no password matches: null, an unknown form, a damaged value. */
export function readHash(stored: string | null): StoredHash | undefined {
  if (stored === null) return undefined;
  const [prefix, id] = /^\{([^}]*)\}/.exec(stored) ?? [];
  if (prefix === undefined) return BARE.map((read) => read(stored)).find(Boolean);
  return PREFIXED.get(id ?? "")?.(stored.slice(prefix.length));
}
