// Hashes for another application to verify.
import { randomBytes } from "node:crypto";
import type { HashForm } from "../../model/fields/password.js";
import { hashWithBcrypt } from "./bcrypt.js";
import { hashQueue } from "./hash-queue.js";

// Spring's defaults. A hash states its own costs, so any library verifies it.
const ARGON2 = { memorySize: 16_384, iterations: 2, parallelism: 1, hashLength: 32, outputType: "encoded" } as const;
const ARGON2_BYTES = ARGON2.memorySize * 1024;

async function hashWithArgon2(password: string): Promise<string> {
  const { hashInThread } = await import("./threads.js");
  const options = { ...ARGON2, password, salt: randomBytes(16) };
  return (await hashInThread({ name: "argon2id", options }, ARGON2_BYTES)) as string;
}

export async function hashInForm(form: HashForm, password: string): Promise<string> {
  if (form === "argon2") return hashQueue.run("write", ARGON2_BYTES, () => hashWithArgon2(password));
  return (form === "{bcrypt}" ? form : "") + (await hashQueue.run("write", 0, () => hashWithBcrypt(password)));
}
