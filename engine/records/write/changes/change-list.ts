import { noteChanged, runningIn } from "../../actions/running.js";
import type { Context } from "../../context.js";
import { logChanges } from "../../history/log-changes.js";
import type { Change } from "./changes.js";
import { Held } from "./held.js";
import { bytesOf, PIECE_BYTES } from "./pieces.js";

const bytesIn = ({ before, after }: Change): number => bytesOf(before) + bytesOf(after);

export async function tellObservers(
  context: Context,
  what: "beforeDelete" | "observe",
  changes: readonly Change[],
): Promise<void> {
  for (const step of context.engine.writeSteps) {
    if (step.stage !== "observe") continue;
    const covered = changes.filter(({ resource, action }) =>
      step.covers(resource, action === "restore" ? "create" : action),
    );
    if (covered.length > 0) await step[what](context, covered);
  }
}

const withItsAction = (context: Context, change: Change): Change =>
  change.held ? change : { ...change, actionName: noteChanged(context, change) };

/** Logs those that are not logged yet, and gives the ones that a hook is still to be told of. */
export async function settle(context: Context, given: readonly Change[]): Promise<Change[]> {
  const changes = runningIn(context) ? given.map((change) => withItsAction(context, change)) : given;
  const awaited = changes.flatMap((change): Change[] => {
    const { hooks } = change.resource;
    if (change.held) return [change];
    if (!hooks.afterWrite && !hooks.afterCommit) return [];
    const held = new Held(context);
    held.add(bytesIn(change));
    return [{ ...change, held }];
  });
  const unlogged = changes.filter(({ held }) => !held);
  await logChanges(context, unlogged);
  await tellObservers(context, "observe", unlogged);
  return awaited;
}

/** Gathers a write's side effects. A few are logged with the write's own change; many are logged as they come. */
export class ChangeList {
  readonly #settled: Change[][] = [];
  #waiting: Change[] = [];
  #waitingBytes = 0;

  /** `markOf` gives the mark for the changes' entries. It is not called while there are none. */
  constructor(
    private readonly context: Context,
    private readonly markOf?: () => Promise<string>,
  ) {}

  get all(): Change[] {
    return [...this.#settled.flat(), ...this.#waiting];
  }

  async add(changes: readonly Change[]): Promise<void> {
    const mark = changes.some(({ resource }) => resource.history) ? await this.markOf?.() : undefined;
    this.#waiting = this.#waiting.concat(mark === undefined ? changes : changes.map((change) => ({ ...change, mark })));
    for (const change of changes) this.#waitingBytes += bytesIn(change);
    if (this.#waitingBytes < PIECE_BYTES / 2) return;
    this.#settled.push(await settle(this.context, this.#waiting));
    [this.#waiting, this.#waitingBytes] = [[], 0];
  }
}
