import { isIPv4, isIPv6 } from "node:net";
import type { HttpRequest } from "./messages.js";

function groupsOf(ipv6: string): number[] {
  const [head = [], tail = []] = ipv6.split("::").map((half) => (half === "" ? [] : half.split(":")));
  const zeros = Array<string>(8 - head.length - tail.length).fill("0");
  return [...head, ...zeros, ...tail].map((group) => Number.parseInt(group, 16));
}

/** One spelling for each address, without the port that some proxies add. */
function normalAddress(text: string): string | undefined {
  const [, bracketed, beforePort] = /^\[(.+)\](?::\d+)?$|^([\d.]+):\d+$/.exec(text) ?? [];
  const [address = ""] = (bracketed ?? beforePort ?? text).split("%", 1);
  if (isIPv4(address)) return address;
  if (!isIPv6(address)) return undefined;
  const ipv6 = new URL(`http://[${address}]`).hostname.slice(1, -1);
  if (!/^::ffff:\w+:\w+$/.test(ipv6)) return ipv6;
  const mapped = groupsOf(ipv6).slice(6);
  return mapped.flatMap((group) => [group >> 8, group & 0xff]).join(".");
}

/** Each proxy appends its own peer to X-Forwarded-For. The caller can forge what stands further left. */
export function clientAddress({ headers, address }: Pick<HttpRequest, "headers" | "address">, proxies: number): string {
  const forwarded = proxies > 0 ? headers["x-forwarded-for"]?.split(",").at(-proxies) : undefined;
  return normalAddress(forwarded?.trim() ?? "") ?? normalAddress(address) ?? "unknown";
}

/** An IPv6 subscriber commonly holds a whole /56, so that counts as one address. */
export function networkOf(address: string): string {
  if (!isIPv6(address)) return address;
  const [a = 0, b = 0, c = 0, d = 0] = groupsOf(address);
  return `${[a, b, c, d & 0xff00].map((group) => group.toString(16)).join(":")}::/56`;
}
