// A field holds an upload as its address: text that a page can put in a link as it stands.

export const FILES_PATH = "/api/files/";

export interface FileAddress {
  /** 128 random bits, in hexadecimal. */
  readonly id: string;
  readonly name: string;
}

export const addressOf = ({ id, name }: FileAddress): string => `${FILES_PATH}${id}/${encodeURIComponent(name)}`;

export const isFileId = (text: string): boolean => /^[\da-f]{32}$/.test(text);

/** Undefined for anything but the one spelling that `addressOf` gives. */
export function parseAddress(value: unknown): FileAddress | undefined {
  if (typeof value !== "string" || !value.startsWith(FILES_PATH)) return undefined;
  const [id = "", encoded = ""] = value.slice(FILES_PATH.length).split("/");
  try {
    const address = { id, name: decodeURIComponent(encoded) };
    return isFileId(id) && /^\P{Cc}+$/u.test(address.name) && addressOf(address) === value ? address : undefined;
  } catch {
    return undefined;
  }
}

/** The uploads in a field's value, be it one file or a list, each once. */
export function addressesIn(value: unknown): FileAddress[] {
  return [...new Set([value].flat())].flatMap((one) => parseAddress(one) ?? []);
}
