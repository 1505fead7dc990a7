import { readFile } from "node:fs/promises";
import type { Page } from "playwright-core";

export const listOf = (q: string) => `/admin/invoices?filter=${encodeURIComponent(JSON.stringify({ q }))}`;
export const menuItem = (page: Page, name: string) => page.getByRole("menuitem", { name: new RegExp(`^${name}`) });
export const results = (page: Page) => page.getByRole("region", { name: "Results of actions" });
export const stored = (page: Page): Promise<string> => page.evaluate("JSON.stringify(localStorage)");

/** The name and the text of the file that the step downloads. */
export async function downloadOf(page: Page, step: () => unknown) {
  const [download] = await Promise.all([page.waitForEvent("download"), step()]);
  return [download.suggestedFilename(), await readFile(await download.path(), "utf8")];
}
