// Stricter than RFC 5322 on purpose: a text is one mailbox or none, never a list, a group or a comment.
import { domainToASCII } from "node:url";

export interface NamedAddress {
  /** Empty if there is none. */
  readonly name: string;
  readonly address: string;
}

/** Of mail that stays on this machine, and has no other. */
export const LOCAL_SENDER = "haricot@localhost";

const LONGEST_ADDRESS = 254;
const LONGEST_NAMED = 1_000;
// As text, since V8 builds the sets of letters for a literal at every start.
const LETTERS = String.raw`\p{L}\p{M}\p{N}`;
const ADDRESS = `^([${LETTERS}!#$%&'*+/=?^_\`{|}~.-]+)@([${LETTERS}.-]+)$`;
const NAMED = /^(?:"((?:[^"\\]|\\.)*)"\s*|([^"<>@]*))<([^<>]*)>$/s;

/** For a header. Line breaks and other control characters become a space. */
export const oneLine = (text: string): string => text.replace(/[\p{Cc}\u2028\u2029]+/gu, " ").trim();

/** A bare address, with its domain in ASCII. */
export function parseAddress(text: string): string | undefined {
  const [, local = "", written = ""] =
    (text.length <= LONGEST_ADDRESS && new RegExp(ADDRESS, "u").exec(text.trim())) || [];
  const domain = domainToASCII(written);
  // Some servers decode an encoded word even here, and would find another address in it.
  const isSound = /^([a-z\d-]+\.)*[a-z][a-z\d-]*$/.test(domain) && !local.includes("=?");
  return isSound ? `${local}@${domain}` : undefined;
}

/** `ada@example.com`, or `Ada <ada@example.com>`. */
export function parseNamedAddress(text: string): NamedAddress | undefined {
  const [, quoted, plain = "", bare = text] = (text.length <= LONGEST_NAMED && NAMED.exec(text.trim())) || [];
  const address = parseAddress(bare);
  return address === undefined ? undefined : { name: oneLine(quoted?.replace(/\\(.)/gs, "$1") ?? plain), address };
}

/** What `parseNamedAddress` reads back. */
export function formatAddress({ name, address }: NamedAddress): string {
  if (name === "") return address;
  return `${/["<>@,;]/.test(name) ? `"${name.replace(/["\\]/g, "\\$&")}"` : name} <${address}>`;
}

export const domainOf = (address: string): string => address.slice(address.indexOf("@") + 1);
