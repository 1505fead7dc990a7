import type { FieldDecorator, FieldOptions, Optional } from "../declarations/options.js";
import { declareField } from "../declarations/registry.js";
import type { FieldType, UploadRules } from "../field-type.js";
import { invalidValue, type Message, msg } from "../message.js";
import { didYouMean } from "../suggest.js";
import { FILES_PATH, parseAddress } from "./file-address.js";
import { type FileKind, MEDIA_TYPES, PICTURE_KINDS } from "./file-kinds.js";
import { urlType } from "./url.js";

type ImageKind = (typeof PICTURE_KINDS)[number] | "svg";

interface FileRules<Kind> {
  /** What the content may be, whatever the file's name says. */
  readonly kinds?: readonly Kind[];
  /** 10 MB by default, and at most 2 GB. */
  readonly maxBytes?: number;
  /** Also takes a plain web address, whose content nobody checks. */
  readonly allowUrl?: boolean;
  /** The column's length, where an existing one is shorter than 2,048 characters. */
  readonly max?: number;
}

type FileOptions<Kind> = Omit<FieldOptions<string>, "default"> & FileRules<Kind>;

const UNITS = [
  ["GB", 1e9],
  ["MB", 1e6],
  ["kB", 1e3],
] as const;
const DEFAULT_BYTES = 10e6;
/** It fits GraphQL's Int, and one PUT to a bucket. */
const MOST_BYTES = 2e9;
const LONGEST_COLUMN = 2_048;
const SHORTEST_COLUMN = 100;

/** `spell` writes the number, for a reader who groups digits. */
export function formatBytes(bytes: number, spell: (digits: string) => string = String, exact = false): Message {
  const [unit, size] = UNITS.find(([, least]) => !exact && bytes >= least) ?? [];
  if (!unit) return msg`size.bytes: ${{ count: spell(String(bytes)) }} bytes`;
  return msg`size.inUnit: ${{ count: spell(String(Number((bytes / size).toFixed(1)))) }} ${{ unit }}`;
}

/** Why a file of this size is refused, if it is. */
export function sizeProblem(
  name: string,
  size: number,
  { maxBytes }: UploadRules,
  spell?: (digits: string) => string,
): Message | undefined {
  if (size === 0) return msg`file.empty: "${{ name }}" is empty.`;
  if (size <= maxBytes) return undefined;
  const exact = formatBytes(size).text === formatBytes(maxBytes).text;
  const [given, limit] = [formatBytes(size, spell, exact), formatBytes(maxBytes, spell, exact)];
  return msg`file.tooLarge: "${{ name }}" is ${{ given }}, and the limit is ${{ limit }}.`;
}

function problemsOf({ kinds, maxBytes }: UploadRules, max: number, known: readonly string[]): string[] {
  const problems: string[] = [];
  if (kinds !== undefined && (!Array.isArray(kinds) || kinds.length === 0)) {
    problems.push('has kinds that list nothing. Write them like ["png", "jpg"].');
  } else {
    for (const kind of (kinds ?? []).map(String).filter((one) => !known.includes(one))) {
      problems.push(`has the unknown kind "${kind}".${didYouMean(kind, known)} The kinds are: ${known.join(", ")}.`);
    }
  }
  if (!Number.isInteger(maxBytes) || maxBytes < 1 || maxBytes > MOST_BYTES) {
    problems.push(`has a maxBytes that is no size. Give a whole number from 1 to ${MOST_BYTES}.`);
  }
  if (!Number.isInteger(max) || max < SHORTEST_COLUMN || max > LONGEST_COLUMN) {
    problems.push(`needs room for an address. Give a max from ${SHORTEST_COLUMN} to ${LONGEST_COLUMN}.`);
  }
  return problems;
}

function uploadType(name: string, rules: FileRules<FileKind>, known: readonly string[]): FieldType {
  const { kinds, maxBytes = DEFAULT_BYTES, allowUrl = false, max = LONGEST_COLUMN } = rules;
  const url = urlType({ max });
  const upload = { kinds, maxBytes };
  return {
    ...url,
    name,
    widget: name,
    options: ["kinds", "maxBytes", "allowUrl", "max"],
    rules: { max, kinds, maxBytes, allowUrl },
    aggregates: undefined,
    upload,
    problems: problemsOf(upload, max, known),
    check(value: string) {
      url.check?.(value);
      if (parseAddress(value) || (allowUrl && !value.startsWith(FILES_PATH))) return;
      throw invalidValue(msg`file.notUploaded: Must be an uploaded file: the value that starting an upload gives.`);
    },
  };
}

export function fileType(rules: FileRules<FileKind> = {}): FieldType {
  return uploadType("file", rules, Object.keys(MEDIA_TYPES));
}

export function imageType(rules: FileRules<ImageKind> = {}): FieldType {
  return uploadType("image", { ...rules, kinds: rules.kinds ?? PICTURE_KINDS }, [...PICTURE_KINDS, "svg"]);
}

/**
 * An uploaded file, of any kind unless `kinds` are given. The value is the file's address.
 *
 * @example @File({ kinds: ["pdf"], maxBytes: 50_000_000 }) contract!: string;
 */
export function File<O extends boolean = false>(
  options: FileOptions<FileKind> & Optional<O> = {},
): FieldDecorator<string, O> {
  return declareField(fileType(options), options);
}

/**
 * An uploaded picture, which the panel shows. The value is the picture's address.
 *
 * @example @Image({ optional: true }) photo?: string;
 */
export function Image<O extends boolean = false>(
  options: FileOptions<ImageKind> & Optional<O> = {},
): FieldDecorator<string, O> {
  return declareField(imageType(options), options);
}
