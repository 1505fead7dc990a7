import { useEffect, useEffectEvent, useRef, useState } from "react";
import { useLocation } from "react-router-dom";
import type { ActionNote } from "../actions/action-call.js";
import { useHasLeft } from "../hooks/use-has-left.js";
import { useSession } from "../session/session.js";
import { isDelayed } from "../writes/describe-write.js";
import { holdsSecret } from "../writes/holds-secret.js";
import { PageWrites } from "../writes/page-writes.js";
import { isUnsettled, type PendingWrite } from "../writes/pending-write.js";
import { useWriteQueue } from "../writes/write-queue-provider.js";
import { errorOf, isOwn } from "../writes/write-queue.js";
import type { RequestError, RequestOptions } from "./request.js";

export interface WriteDetails<Draft> {
  /** What notices call it, as the subject of a sentence: "Your order". */
  readonly label?: string;
  /** The path of the resource whose record the response is, so that a notice can lead to it. */
  readonly resource?: string;
  /** What was typed, as JSON and with no secret. It is stored with the write, so the page can clear its inputs. */
  readonly draft?: Draft;
  /** @internal */
  readonly action?: ActionNote;
}

export type Write<Draft = never> = <Answer>(
  path: string,
  options: Omit<RequestOptions, "key" | "repeatable" | "signal">,
  details?: WriteDetails<Draft>,
) => Promise<Answer>;

export interface WriterOptions<Draft> {
  /** Names the form, so that a later visit finds its writes. */
  readonly form: string;
  /** Gives back the draft of a write that was not saved, whether it was made in this visit or an earlier one. */
  readonly onReturn: (draft: Draft, error: RequestError) => void;
  /** Each write is a new one, as comments are, and none is held back as a correction of an earlier one. */
  readonly independent?: boolean;
  /** @internal While true, `onReturn` is not called, and the page's own write reports only through its promise. */
  readonly isBusy?: () => boolean;
}

export interface Writer<Draft = never> {
  /** Settles once the outcome is known, or the user has stopped waiting. */
  readonly write: Write<Draft>;
  /** The drafts of this form's writes whose outcome is not known yet, oldest first. */
  readonly pending: readonly Draft[];
  /** The server is slow or cannot be reached, and the write is still awaited. */
  readonly resending: boolean;
  /** Sends the write no more. The panel then finds out whether it was saved, and says so. */
  readonly stop: () => void;
  /** @internal For Cancel: stops the write, and leaves its outcome to the notice on the page. */
  readonly abandon: () => void;
  /** @internal */
  readonly delayed?: { readonly write: PendingWrite; readonly canStop: boolean };
}

/**
 * Sends a write once, whatever becomes of its response or of the page. It is stored with its idempotency key, and sent
 * until the server responds.
 */
export function useWrite<Draft = never>(options?: WriterOptions<Draft>): Writer<Draft> {
  const { meta } = useSession();
  const { pathname, search } = useLocation();
  const [queue, writes] = useWriteQueue();
  const hasLeft = useHasLeft();
  const [page] = useState(() => new PageWrites(queue, hasLeft));
  useEffect(() => page.open(), [page]);

  const hasOwnDraft = (write: PendingWrite): boolean => write.form === options?.form && write.draft !== undefined;
  const isTakingBack = useRef(false);
  const takeBack = useEffectEvent(() => {
    if (isTakingBack.current || options?.isBusy?.()) return;
    // Each step changes the queue, which calls this again.
    isTakingBack.current = true;
    const returned = queue.list().filter((one) => hasOwnDraft(one) && isOwn(one) && !isUnsettled(one));
    for (const { key } of returned) queue.markReported(key);
    isTakingBack.current = false;
    for (const one of returned) options?.onReturn(one.draft as Draft, errorOf(one));
  });
  useEffect(() => queue.subscribe(() => takeBack()), [queue]);
  useEffect(() => takeBack());

  const write: Write<Draft> = <Result>(...[path, sent, details = {}]: Parameters<Write<Draft>>): Promise<Result> => {
    if (page.isAbandoned) return new Promise(() => undefined);
    const { label = `Your change on “${document.title.replace(` · ${meta.name}`, "")}”` } = details;
    const form = options?.form ?? `${pathname} ${path}`;
    const key = queue.add(
      { ...details, label, form, page: pathname + search, request: { path, options: sent } },
      {
        secret: holdsSecret(meta, [sent.body, sent.query]),
        awaited: page.awaited(),
        independent: options?.independent,
      },
    );
    return page.waitFor(key, label) as Promise<Result>;
  };

  const canStop = ({ key }: PendingWrite): boolean => page.awaited().includes(key);
  const delayed = writes.find((one) => page.has(one.key) && (isDelayed(one) || (isUnsettled(one) && !canStop(one))));
  return {
    write,
    pending: writes.flatMap((one) => (hasOwnDraft(one) && isUnsettled(one) ? [one.draft as Draft] : [])),
    resending: delayed !== undefined,
    stop: page.stop,
    abandon: page.abandon,
    delayed: delayed && { write: delayed, canStop: canStop(delayed) },
  };
}
