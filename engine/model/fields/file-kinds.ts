import { type Message, msg, verbatim } from "../message.js";

/** The kinds that a field can ask for, each named by its usual extension, with its media type. */
export const MEDIA_TYPES = {
  png: "image/png",
  jpg: "image/jpeg",
  gif: "image/gif",
  webp: "image/webp",
  avif: "image/avif",
  svg: "image/svg+xml",
  heic: "image/heic",
  tif: "image/tiff",
  pdf: "application/pdf",
  docx: "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
  xlsx: "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
  pptx: "application/vnd.openxmlformats-officedocument.presentationml.presentation",
  odt: "application/vnd.oasis.opendocument.text",
  ods: "application/vnd.oasis.opendocument.spreadsheet",
  odp: "application/vnd.oasis.opendocument.presentation",
  epub: "application/epub+zip",
  zip: "application/zip",
  gz: "application/gzip",
  mp3: "audio/mpeg",
  wav: "audio/wav",
  mp4: "video/mp4",
  mov: "video/quicktime",
  webm: "video/webm",
  txt: "text/plain",
  csv: "text/csv",
  md: "text/markdown",
  json: "application/json",
} as const;

export type FileKind = keyof typeof MEDIA_TYPES;

/** Every browser shows them, and they can hold no script. */
export const PICTURE_KINDS = ["png", "jpg", "gif", "webp", "avif"] as const;

const OTHER_EXTENSIONS: Partial<Record<string, string[]>> = { jpg: ["jpeg", "jfif"], tif: ["tiff"], heic: ["heif"] };

export const isFileKind = (kind: unknown): kind is FileKind =>
  typeof kind === "string" && Object.hasOwn(MEDIA_TYPES, kind);

export const extensionsOf = (kind: string): string[] => [kind, ...(OTHER_EXTENSIONS[kind] ?? [])];

export const isNamedAs = (name: string, kind: string): boolean =>
  extensionsOf(kind).some((extension) => name.toLowerCase().endsWith(`.${extension}`));

/** "PNG, JPG or GIF" */
export function listKinds(kinds: readonly string[]): Message {
  const names = kinds.map((kind) => kind.toUpperCase());
  const last = names.pop() ?? "";
  return names.length === 0 ? verbatim(last) : msg`list.or: ${{ others: names.join(", ") }} or ${{ last }}`;
}
