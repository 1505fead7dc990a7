import type { FieldDecorator, FieldOptions, Optional } from "../declarations/options.js";
import { declareField } from "../declarations/registry.js";
import type { FieldType } from "../field-type.js";
import { invalidValue, type Message, msg } from "../message.js";
import { type TextRules, textType } from "./text.js";

/** "{bcrypt}" has the prefix that Spring's delegating encoder needs. */
export type HashForm = "bcrypt" | "{bcrypt}" | "argon2";

interface PasswordType extends FieldType {
  readonly hash: "own" | HashForm;
}

/** Undefined for a type whose values are stored as they are. */
export const hashOf = (type: FieldType): PasswordType["hash"] | undefined => (type as Partial<PasswordType>).hash;

interface PasswordRules extends Omit<TextRules, "ignoreCase"> {
  /** The form of new hashes, where another application has to verify them. */
  readonly hash?: HashForm;
}

export const HASH_LENGTHS: Readonly<Record<HashForm, number>> = { bcrypt: 60, "{bcrypt}": 68, argon2: 97 };
/** bcrypt ignores what follows. */
export const BCRYPT_PASSWORD_BYTES = 72;

/** Why bcrypt cannot take the password, if it cannot. */
export function bcryptProblem(password: string): Message | undefined {
  const bytes = new TextEncoder().encode(password).length;
  if (bytes > 0 && bytes <= BCRYPT_PASSWORD_BYTES) return undefined;
  return msg`password.bcryptLength: Must be 1 to ${{ limit: BCRYPT_PASSWORD_BYTES }} bytes, since this table keeps bcrypt hashes; this has ${{ bytes }}.`;
}

export function passwordType(rules: PasswordRules = {}): PasswordType {
  const text = textType({ ...rules, min: rules.min ?? 8, max: rules.max ?? 1_024 });
  const { hash } = rules;
  const isKnown = hash === undefined || Object.hasOwn(HASH_LENGTHS, hash);
  const problem = `has the hash "${hash}". Use one of: ${Object.keys(HASH_LENGTHS).join(", ")}.`;
  return {
    ...text,
    options: [...(text.options ?? []), "hash"],
    problems: [...(text.problems ?? []), ...(isKnown ? [] : [problem])],
    check(value: string) {
      text.check?.(value);
      const refusal = (hash === "bcrypt" || hash === "{bcrypt}") && bcryptProblem(value);
      if (refusal) throw invalidValue(refusal);
    },
    hash: hash ?? "own",
    name: "password",
    // The column holds the hash, whatever the password's length.
    column: { kind: "varchar", length: hash && isKnown ? HASH_LENGTHS[hash] : 255 },
    jsonSchema: { ...text.jsonSchema, format: "password", writeOnly: true },
    widget: "password",
    operators: [],
    sortable: false,
    aggregates: undefined,
    secret: true,
  };
}

/** Written as text, stored as a hash, and never read, filtered or sorted on. */
export function Password<O extends boolean = false>(
  options: Omit<FieldOptions<string>, "default" | "unique" | "index" | "secret"> & PasswordRules & Optional<O> = {},
): FieldDecorator<string, O> {
  return declareField(passwordType(options), options);
}
