import type { LoggedChange } from "../../engine/records/history/show.js";
import { request, type RequestOptions } from "../api/request.js";

const MOST_REQUESTS = 10;

export interface LogPage {
  readonly data: LoggedChange[];
  readonly next: string | null;
}

/** The server looks through a part of the log at a time, so this goes on past some pages that have nothing wanted. */
export async function readLog(
  path: string,
  { query, signal }: Pick<RequestOptions, "query" | "signal">,
  isWanted: (entry: LoggedChange) => boolean = () => true,
): Promise<LogPage> {
  for (let [asked, count] = [query, 1]; ; count++) {
    const page = await request<LogPage>(path, { query: asked, signal });
    const data = page.data.filter(isWanted);
    if (data.length > 0 || page.next === null || count === MOST_REQUESTS) return { data, next: page.next };
    asked = { ...query, after: page.next };
  }
}
