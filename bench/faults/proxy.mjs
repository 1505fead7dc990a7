import { once } from "node:events";
import { connect, createServer } from "node:net";

/** Stands between a server and `url`, be that a database or the Data API stand-in, and fails as networks do. */
export async function startProxy(url) {
  const target = new URL(url);
  const port = Number(target.port) || (target.protocol.startsWith("postgres") ? 5432 : 3306);
  const links = new Set();
  let trap;
  let refusing = false;

  const listener = createServer({ noDelay: true }, (near) => {
    near.on("error", () => {});
    if (refusing) return void near.resetAndDestroy();
    const far = connect({ port, host: target.hostname, noDelay: true }).on("error", () => {});
    // While a link is stalled, its bytes and its hang-ups wait here in their order.
    let waiting;
    let beforeResponse;
    const pass = (step) => (waiting ? waiting.push(step) : step());
    const link = {
      cut() {
        near.resetAndDestroy();
        far.end();
      },
      stall: () => void (waiting ??= []),
      resume() {
        const steps = waiting ?? [];
        waiting = undefined;
        for (const step of steps) step();
      },
    };
    links.add(link);
    near.on("data", (bytes) => {
      if (trap?.pattern.test(bytes.toString("latin1"))) {
        const { when, spring } = trap;
        trap = undefined;
        if (when === "after") beforeResponse = spring;
        else spring(link);
      }
      if (!near.destroyed) pass(() => far.write(bytes));
    });
    far.on("data", (bytes) => {
      beforeResponse?.(link);
      beforeResponse = undefined;
      pass(() => near.write(bytes));
    });
    near.on("close", () => pass(() => far.end()));
    far.on("close", () => {
      beforeResponse?.(link);
      links.delete(link);
      pass(() => near.end());
    });
  });
  await once(listener.listen(0, "127.0.0.1"), "listening");

  return {
    url: Object.assign(new URL(url), { host: `127.0.0.1:${listener.address().port}` }).href,
    links: () => [...links],
    refuse: (value) => void (refusing = value),
    /** Calls `strike` with the link, "before" the next request that fits is passed on, or "after" it has run. */
    at: (when, pattern, strike) =>
      new Promise((resolve) => (trap = { when, pattern, spring: (link) => resolve(strike(link)) })),
    stop() {
      for (const link of links) link.cut();
      listener.close();
    },
  };
}
