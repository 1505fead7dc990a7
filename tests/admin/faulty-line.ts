import type { BrowserContext, Route } from "playwright-core";

type Fault = "none" | "responses lost" | "requests lost" | "responses held" | "requests held";

/** The way of all writes from a browser's tabs to the server, with a fault that the test switches. Reads pass. */
export async function faultyLine(context: BrowserContext, first: Fault) {
  let fault = first;
  const held: (() => Promise<unknown>)[] = [];
  await context.route("**/api/**", async (route: Route) => {
    const request = route.request();
    const isSettling = request.url().endsWith("/writes/settle");
    if (fault === "none" || !(isSettling || request.headers()["idempotency-key"])) return route.fallback();
    if (fault === "requests held") return void (isSettling ? route.fallback() : held.push(() => route.fetch()));
    if (fault === "requests lost" || isSettling) return route.abort("connectionreset");
    const isHeld = fault === "responses held";
    const response = await route.fetch();
    if (isHeld) held.push(() => route.fulfill({ response }));
    else await route.abort("connectionreset");
  });
  return {
    held: () => held.length,
    /** Lets all that was held go on, and ends the pauses between attempts. */
    async mend() {
      fault = "none";
      await Promise.all(held.splice(0).map((release) => release()));
      for (const page of context.pages()) await page.evaluate("dispatchEvent(new Event('online'))");
    },
  };
}
