// The database does not say which of the writes that share a statement it refused. So they are run again as a dry run,
// in ever smaller groups, until one fails by itself.
import { ApiError } from "../../../model/errors.js";
import { CodedError, messageOf } from "../../../model/message.js";
import type { Context, Suspects } from "../../context.js";
import { dryRun } from "../../transaction.js";
import type { ReadyWrite } from "../plan/plan.js";
import type { Group } from "../steps/step.js";

/** Up to this many are tried one by one. More are first tried in as many groups as each has writes. */
const ONE_BY_ONE = 32;

/** The error of a statement that several writes share. */
export class SharedError extends CodedError {
  constructor(
    error: ApiError,
    readonly suspects: Suspects,
  ) {
    super(error.code, messageOf(error));
  }
}

/** In such a dry run, cuts the group where the suspects begin, and among them. */
export function splitSuspects({ transaction }: Context, group: Group): Group[] {
  if (!transaction?.suspects) return [group];
  const { first, count } = transaction.suspects;
  const size = count > ONE_BY_ONE ? Math.ceil(Math.sqrt(count)) : 1;
  const groups: [ReadyWrite, ...ReadyWrite[]][] = [];
  for (const [position, write] of group.entries()) {
    const place = transaction.writeCount + position - first;
    const isCut = place === count || (place >= 0 && place < count && place % size === 0);
    const last = groups.at(-1);
    if (last && !isCut) last.push(write);
    else groups.push([write]);
  }
  return groups;
}

async function findFailedWrite(context: Context, { suspects }: SharedError, replay: Work<unknown>): Promise<unknown> {
  const apart = { ...context, db: context.engine.db, transaction: undefined };
  const error = await dryRun(apart, (again) => {
    if (again.transaction) again.transaction.suspects = suspects;
    return replay(again);
  }).catch((found: unknown) => found);
  if (!(error instanceof SharedError)) return error instanceof ApiError ? error : undefined;
  return error.suspects.count < suspects.count ? findFailedWrite(context, error, replay) : undefined;
}

type Work<T> = (context: Context) => Promise<T>;

/** Runs `work` in the context's transaction. A shared error becomes the error of its own write, which `replay` finds. */
export async function namingFailedWrite<T>(context: Context, work: Work<T>, replay: Work<unknown> = work): Promise<T> {
  const { transaction } = context;
  // A dry run starts from the committed state, which `work` saw only if nothing was written before it.
  const canReplay = transaction?.writeCount === 0 && !transaction.suspects;
  try {
    return await work(context);
  } catch (error) {
    if (canReplay && error instanceof SharedError)
      transaction.diagnose = async (last) => (last === error ? findFailedWrite(context, error, replay) : undefined);
    throw error;
  }
}
