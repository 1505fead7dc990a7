// What the engine says to an API caller, and the errors that carry it. Texts for operators are plain strings.
import { ApiError, type ErrorCode, type ErrorDetails } from "./errors.js";
import { InvalidValue } from "./field-type.js";

/** The label of a resource or a field, inside a sentence. */
export interface Label {
  readonly of: object;
  readonly form: "label" | "pluralLabel";
  readonly text: string;
}

/** A string is data, such as a name or the caller's own input. Words of ours go in as a message. */
export type Parameter = string | number | Label | Message;

export class Message {
  constructor(
    readonly code: string,
    readonly parameters: Readonly<Record<string, Parameter>>,
    /** In English. */
    readonly text: string,
  ) {}

  /** A response that holds a message shows its text. */
  toJSON(): string {
    return this.text;
  }
}

/**
 * A stable code, a colon, and the English text, with each parameter under its name.
 *
 * @example msg`text.tooLong: Must be at most ${{ max }} characters; this has ${{ length }}.`
 */
export function msg([start = "", ...rest]: TemplateStringsArray, ...named: Message["parameters"][]): Message {
  const colon = start.indexOf(": ");
  const values = named.flatMap((one) => Object.values(one));
  const parts = values.map((value, place) => `${typeof value === "object" ? value.text : value}${rest[place]}`);
  return new Message(start.slice(0, colon), Object.assign({}, ...named), start.slice(colon + 2) + parts.join(""));
}

/** A text that no catalogue holds, such as an application's own. */
export const verbatim = (text: string): Message => new Message("verbatim", { text }, text);

export const labelOf = (of: { label: string }): Label => ({ of, form: "label", text: of.label.toLowerCase() });

export function pluralOf(of: { pluralLabel: string }): Label {
  return { of, form: "pluralLabel", text: of.pluralLabel.toLowerCase() };
}

/** One after another, without those that are absent. */
export function sentences(...parts: (Message | false | undefined)[]): Message {
  const [start = verbatim(""), ...rest] = parts.filter((part) => part instanceof Message);
  return rest.reduce((first, second) => msg`list.sentences: ${{ first }} ${{ second }}`, start);
}

export type FieldMessages = Readonly<Record<string, Message>>;
type CodedDetails = Omit<ErrorDetails, "errors"> & { readonly errors?: FieldMessages };

// Kept beside the errors, whose members are public.
const carried = new WeakMap<Error, { message: Message; errors?: FieldMessages }>();

/** An ApiError of the engine's own. */
export class CodedError extends ApiError {
  constructor(code: ErrorCode, message: Message, details: CodedDetails = {}) {
    const { errors } = details;
    const texts = errors && Object.fromEntries(Object.entries(errors).map(([name, { text }]) => [name, text]));
    super(code, message.text, { ...details, ...(texts && { errors: texts }) } as ErrorDetails);
    carried.set(this, { message, errors });
  }
}

/** An InvalidValue of the engine's own. */
export class CodedInvalidValue extends InvalidValue {
  constructor(message: Message) {
    super(message.text);
    carried.set(this, { message });
  }
}

export const invalidValue = (message: Message): InvalidValue => new CodedInvalidValue(message);

export function apiError(code: ErrorCode, message: Message, details?: CodedDetails): ApiError {
  return new CodedError(code, message, details);
}

export const atPath = (path: string, message: Message): Message => msg`error.atPath: ${{ path }}: ${{ message }}`;

export function badRequest(parameter: string, reason: Message, hint?: Message | false): ApiError {
  const message = sentences(reason, hint);
  return apiError("BAD_REQUEST", atPath(parameter, message), { errors: { [parameter]: message } });
}

const SUMMARISED_ERRORS = 10;

/** An error whose text lists the first of its fields' messages. */
export function fieldsError(code: ErrorCode, details: CodedDetails & { errors: FieldMessages }): ApiError {
  const first = Object.entries(details.errors).slice(0, SUMMARISED_ERRORS);
  return apiError(code, sentences(...first.map(([name, message]) => atPath(name, message))), details);
}

export const invalidInput = (errors: FieldMessages): ApiError => fieldsError("VALIDATION_FAILED", { errors });

// An application may have made the error, or caught ours and reworded it.
const orVerbatim = (known: Message | undefined, text: string): Message =>
  known && known.text === text ? known : verbatim(text);

export const messageOf = (error: Error): Message => orVerbatim(carried.get(error)?.message, error.message);

/** The messages behind `details.errors`. */
export function fieldMessagesOf(error: ApiError): [name: string, message: Message][] {
  const known = carried.get(error)?.errors;
  return Object.entries(error.details.errors ?? {}).map(([name, text]) => [name, orVerbatim(known?.[name], text)]);
}
