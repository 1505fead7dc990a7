import { argon2d, argon2i, argon2id, bcrypt, bcryptVerify } from "hash-wasm";

const FUNCTIONS = { argon2d, argon2i, argon2id, bcrypt, bcryptVerify };

export interface Job {
  readonly name: keyof typeof FUNCTIONS;
  readonly options: Parameters<(typeof FUNCTIONS)[Job["name"]]>[0];
}

export type Result = string | boolean | Uint8Array;

export function hashOnThisThread({ name, options }: Job): Promise<Result> {
  return (FUNCTIONS[name] as (options: Job["options"]) => Promise<Result>)(options);
}
