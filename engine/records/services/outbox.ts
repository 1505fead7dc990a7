import type { ActionRun } from "../../model/actions.js";
import type { ResourceModel } from "../../model/model.js";
import type { Context } from "../context.js";
import { joinShared } from "../transaction.js";
import type { Enqueue } from "./job.js";
import type { Mail } from "./mail.js";
import { siteLink } from "./site-link.js";

/** Actions on many records and on a resource. */
export interface ActionRuns {
  start(context: Context, resource: ResourceModel, name: string, request: Record<string, unknown>): Promise<ActionRun>;
  read(context: Context, id: string): Promise<ActionRun>;
  stop(context: Context, id: string): Promise<ActionRun>;
}

/** The way from custom code to the features that queue work, whose code is loaded at its first use. */
export interface Outbox {
  enqueue(context: Context, job: unknown, payload: unknown, options: unknown): Promise<void>;
  sendMail(context: Context, message: unknown): Promise<void>;
  actionRuns(): Promise<ActionRuns>;
  /** What links in mail start with. */
  readonly siteUrl: string | undefined;
}

/** The commit waits for it, so that a call that nobody awaits is not lost. */
function withinTransaction(own: Context, queue: (context: Context) => Promise<void>): Promise<void> {
  const context = joinShared(own);
  const queued = queue(context);
  context.transaction?.beforeCommit.push(() => queued.catch(() => undefined));
  // A promise of its own, whose failure is still reported if nobody handles it.
  return queued.then();
}

export function enqueueIn(contextOf: () => Context): Enqueue {
  return (job, ...[payload, options]) =>
    withinTransaction(contextOf(), (context) => context.engine.outbox.enqueue(context, job, payload, options));
}

export function mailIn(contextOf: () => Context): Mail {
  return {
    send: (message) => withinTransaction(contextOf(), (context) => context.engine.outbox.sendMail(context, message)),
    link: (...given) => siteLink(contextOf().engine.outbox.siteUrl, ...given),
  };
}
