// What a link's page asks for, and reading what it sends.
import type { LinkField, LinkMeta } from "../../model/account-links.js";
import { InvalidValue, unlessInvalid, type Value } from "../../model/field-type.js";
import { textType } from "../../model/fields/text.js";
import { isObject } from "../../model/is-object.js";
import { invalidInput, type Message, messageOf, msg, sentences } from "../../model/message.js";
import type { Field } from "../../model/model.js";
import { quote, suggestion } from "../../model/suggest.js";
import type { RecordData } from "../../records/context.js";
import { LONGEST_ERROR_KEY } from "../../records/write/plan/input.js";
import { checkedValue } from "../../records/write/plan/read-value.js";
import { readFields } from "../../rest/read-fields.js";
import type { Auth } from "../create-auth.js";
import { addressDigest } from "./addresses.js";

interface Entry {
  readonly field: Field;
  /** Stands in for a value that is left out. */
  readonly fallback?: string;
}

/** By the names that the API uses: `username` and `password`, whatever the class calls them. */
export type Form = ReadonlyMap<string, Entry>;

const TOKEN = { token: { type: textType({ max: 200 }) } };

export function readToken(body: unknown): string {
  return readFields(body, TOKEN).token as string;
}

/** The token, and all else. */
export function splitToken(body: unknown): [string, RecordData] {
  if (!isObject(body)) return [readToken(body), {}];
  const { token, ...rest } = body;
  return [readToken({ token }), rest];
}

/** The values that have passed their fields' rules. It throws with every problem at once. */
export function checkFields(entries: Iterable<readonly [string, Field, unknown]>): Record<string, Value | null> {
  const values: Record<string, Value | null> = {};
  const errors: Record<string, Message> = {};
  for (const [name, field, input] of entries) {
    try {
      values[name] = checkedValue(field, input);
    } catch (error) {
      if (!(error instanceof InvalidValue)) throw error;
      errors[name] = messageOf(error);
    }
  }
  if (Object.keys(errors).length > 0) throw invalidInput(errors);
  return values;
}

export const fits = (field: Field, text: string): boolean =>
  unlessInvalid(() => checkedValue(field, text)) !== undefined;

export const passwordForm = ({ accounts }: Auth): Form =>
  new Map([["password", { field: { ...accounts.password, required: true, needsValue: true } }]]);

/** For an account that is still to be made. It has no `username` where that is settled. */
export function accountForm(auth: Auth, address: string, isNamed: boolean, fields: readonly Field[] = []): Form {
  const username = { ...auth.accounts.username, required: true, needsValue: true };
  const name: Entry = { field: username, fallback: fits(username, address) ? address : undefined };
  return new Map([
    ...(isNamed ? [] : [["username", name] as const]),
    ...fields.map((field) => [field.name, { field }] as const),
    ...(auth.passwordsOff ? [] : passwordForm(auth)),
  ]);
}

export function describeLink(email: string, username: string | null, expiresAt: number, form: Form): LinkMeta {
  const fields = [...form].map(([name, { field, fallback }]): LinkField => {
    const { label, description, type, needsValue, defaultValue } = field;
    const value = { required: needsValue && fallback === undefined, default: fallback ?? defaultValue };
    return { name, label, description, type: type.name, widget: type.widget, rules: type.rules, ...value };
  });
  return { email, username, expiresAt: new Date(expiresAt).toISOString(), fields };
}

export function readForm(form: Form, sent: RecordData): RecordData {
  const unknown = Object.keys(sent).find((name) => !form.has(name) && (sent[name] ?? null) !== null);
  if (unknown === "password")
    throw invalidInput({ password: msg`link.noPassword: Passwords are switched off here. Leave it out.` });
  if (unknown !== undefined) {
    const message = msg`field.noSuch: There is no field ${{ name: quote(unknown) }}.`;
    const hint = suggestion(unknown, [...form.keys()]);
    throw invalidInput({ [unknown.slice(0, LONGEST_ERROR_KEY)]: sentences(message, hint) });
  }
  const name = form.get("username");
  if (name && (sent.username ?? name.fallback) === undefined)
    throw invalidInput({ username: msg`link.needsUsername: Required, since your address cannot be a username here.` });
  return checkFields(
    [...form].flatMap(([name, { field, fallback }]) => {
      const input = sent[name] ?? fallback;
      return input === undefined && !field.needsValue ? [] : [[name, field, input ?? null] as const];
    }),
  );
}

/** The username of a new account. Another person's address as a name would pass for them, and take it from them. */
export function chosenName({ username }: RecordData, address: string): string {
  if (typeof username !== "string") return address;
  if (!username.includes("@") || addressDigest(username) === addressDigest(address.normalize("NFKC"))) return username;
  throw invalidInput({ username: msg`username.otherAddress: Must be your own address, or a name with no "@".` });
}
