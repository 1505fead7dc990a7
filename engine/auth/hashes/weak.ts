// The forms that Spring Security has deprecated.
import { hash } from "node:crypto";
import { type HashReader, sameBytes, type StoredHash } from "./stored-hash.js";

function weak(form: string, expected: Buffer, derive: (password: string) => Buffer): StoredHash {
  return { form, weak: true, matches: (password) => Promise.resolve(sameBytes(derive(password), expected)) };
}

/** One digest of the password followed by the salt, braces included, where there is one. */
export function digestReader(algorithm: string, hexLength: number): HashReader {
  return (text) => {
    const [, salt = "", hex = ""] = /^(\{[^}]*\})?([\da-f]+)$/i.exec(text) ?? [];
    if (hex.length !== hexLength) return undefined;
    const inItsCase = (digits: string): string => (/[A-F]/.test(hex) ? digits.toUpperCase() : digits);
    return {
      ...weak(algorithm, Buffer.from(hex, "hex"), (password) => hash(algorithm, password + salt, "buffer")),
      another: (password) => Promise.resolve(salt + inItsCase(hash(algorithm, password + salt))),
    };
  };
}

/** Eight bytes of salt, then SHA-256 applied 1,024 times to the salt and the password. */
export const readIteratedSha256: HashReader = (text) => {
  if (!/^[\da-f]{80}$/i.test(text)) return undefined;
  const bytes = Buffer.from(text, "hex");
  return weak("iterated SHA-256", bytes.subarray(8), (password) => {
    let digest: Buffer = Buffer.concat([bytes.subarray(0, 8), Buffer.from(password)]);
    for (let round = 0; round < 1024; round++) digest = hash("sha256", digest, "buffer");
    return digest;
  });
};

/** Compared as digests, so that the time says nothing of the length. */
export const readPlainText: HashReader = (text) => {
  const digest = (password: string): Buffer => hash("sha256", password, "buffer");
  return weak("plain text", digest(text), digest);
};
