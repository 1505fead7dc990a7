import fc from "fast-check";
import type { Client } from "../support/api.js";
import type { World } from "./world.js";

/** `asked` is shown when it fails. `run` gives all that the caller learns. */
export interface Step {
  readonly asked: unknown;
  run(client: Client, world: World): Promise<unknown>;
}

export const step = <T>(
  given: { [K in keyof T]: fc.Arbitrary<T[K]> },
  run: (client: Client, asked: T, world: World) => Promise<unknown>,
): fc.Arbitrary<Step> =>
  fc.record(given).map((asked) => ({ asked, run: (client, world) => run(client, asked as T, world) }));

export const told = ({ status, text, body }: any) => ({ status, body: body ?? text });
