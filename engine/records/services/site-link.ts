import type { Mail } from "./mail.js";

/** The path is appended to `siteUrl`, and never resolved against it, so no path leads to another host. */
export function siteLink(siteUrl: string | undefined, ...[path, query = {}]: Parameters<Mail["link"]>): string {
  if (siteUrl === undefined)
    throw new Error("mail.link needs the site's address. Set PUBLIC_URL, such as https://shop.example.com.");
  const url = new URL(`${siteUrl}/${path.replace(/^\/+/, "")}`);
  for (const [name, value] of Object.entries(query)) url.searchParams.set(name, String(value));
  return url.href;
}
