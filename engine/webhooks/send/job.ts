// The job `haricot.webhook`: a turn at one endpoint's deliveries. Only one job sends to an endpoint at a time, on all
// instances together, so a slow endpoint with any backlog takes one place in one worker.
import { selectList } from "../../db/own-values.js";
import { sql } from "../../db/sql.js";
import type { Attempt } from "../../http/job-kind.js";
import type { Runtime } from "../../http/runtime.js";
import { addJobs } from "../../jobs/public.js";
import type { Context } from "../../records/context.js";
import { inTransaction } from "../../records/transaction.js";
import { removeSome } from "../deliveries.js";
import { bigintOf, findWebhook, turnAt } from "../store.js";
import { sendRound } from "./round.js";

/** No round starts after this, so that a turn seldom outlasts a server that is stopping. */
const TURN_MS = 3_000;
/** Beyond the time limit of the job that holds it. */
const LEASE_MARGIN_MS = 60_000;

/** A job that is run again after a crash finds its own name there, and goes on. */
async function takeEndpoint({ settings }: Runtime, { context: { db }, job }: Attempt, id: string): Promise<boolean> {
  const now = Date.now();
  const until = bigintOf(db, now + settings.webhooks.timeoutMs + LEASE_MARGIN_MS);
  const { affected } = await db.execute(sql`update haricot_webhook set sender = ${job.id}, sender_until = ${until}
    where id = ${bigintOf(db, id)} and (sender is null or sender = ${job.id} or sender_until < ${bigintOf(db, now)})`);
  return affected > 0;
}

/**
 * Queues the next turn. A job that found the endpoint taken has left its messages to this one, which sees them here:
 * they were committed before that job asked, and a job that asks from now on waits for the row and then gets it.
 */
function releaseEndpoint(runtime: Runtime, { context: outer, job }: Attempt, id: string): Promise<void> {
  return inTransaction(outer, async (context) => {
    const { db } = context;
    await db.execute(sql`update haricot_webhook set sender = null, sender_until = null
      where id = ${bigintOf(db, id)} and sender = ${job.id}`);
    const [[dueAt, pausedUntil] = []] = await db.query(sql`select ${selectList(db, ["due_at", "paused_until"])} from (
      select paused_until, (select min(next_at) from haricot_webhook_delivery
        where state = 'pending' and webhook_id = ${bigintOf(db, id)}) as due_at
      from haricot_webhook where id = ${bigintOf(db, id)} and disabled_at is null) next_turn where due_at is not null`);
    if (typeof dueAt !== "string") return;
    const runAt = Math.max(Number(dueAt), Number(pausedUntil));
    await addJobs(runtime, context, [{ ...turnAt(id), key: id, runAt: runAt > Date.now() ? runAt : undefined }]);
  });
}

/** What a deleted endpoint has left, and what a write added while it was being deleted. */
async function clearUp(runtime: Runtime, context: Context, id: string): Promise<void> {
  const { hasMore } = await removeSome(context.db, sql`webhook_id = ${bigintOf(context.db, id)}`);
  if (hasMore) await addJobs(runtime, context, [turnAt(id)]);
}

export async function takeTurn(runtime: Runtime, payload: unknown, attempt: Attempt): Promise<void> {
  const { webhook: id } = payload as { webhook: string };
  const { context, job } = attempt;
  const startedAt = Date.now();
  // The queue goes by another clock. What it found due must be due here too.
  const aheadMs = Math.max(0, job.runAt.getTime() - startedAt);
  const clock = (): number => Date.now() + aheadMs;

  // The lock waits for a job that is letting go of the endpoint. PostgreSQL's update would pass over the row instead.
  if (!(await findWebhook(context.db, id, { lock: true }))) return clearUp(runtime, context, id);
  if (!(await takeEndpoint(runtime, attempt, id))) return;
  do {
    const webhook = await findWebhook(context.db, id);
    if (!webhook) return clearUp(runtime, context, id);
    const isResting = webhook.disabledAt !== null || (webhook.pausedUntil ?? 0) > clock();
    if (isResting || !(await sendRound(runtime, attempt, webhook, clock))) break;
  } while (Date.now() - startedAt < TURN_MS);
  await releaseEndpoint(runtime, attempt, id);
}

/** Clears old deliveries, and gives a turn to any endpoint that has lost its own, as when its job has failed for good. */
export async function tidy(runtime: Runtime, context: Context, before: number): Promise<boolean> {
  const { db } = context;
  const { hasMore } = await removeSome(db, sql`done_at < ${bigintOf(db, before)}`);
  if (hasMore) return true;
  const longAgo = bigintOf(db, Date.now() - LEASE_MARGIN_MS);
  const rows = await db.query(sql`select ${selectList(db, ["id"])} from haricot_webhook w
    where disabled_at is null and coalesce(paused_until, 0) < ${longAgo} and coalesce(sender_until, 0) < ${longAgo}
    and exists (select 1 from haricot_webhook_delivery d
      where d.state = 'pending' and d.webhook_id = w.id and d.next_at < ${longAgo} and d.created_at < ${longAgo})`);
  await addJobs(runtime, context, rows.flat().map(String).map(turnAt));
  return false;
}
