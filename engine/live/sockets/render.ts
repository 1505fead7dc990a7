// Turns events into the results of one operation.
import { execute, type FormattedExecutionResult } from "graphql";
import type { Session } from "../../auth/public.js";
import type { ApiError } from "../../model/errors.js";
import { stringifyExactly } from "../../model/exact-json.js";
import { LIVE_LIMITS } from "../../model/live-limits.js";
import { apiError, msg } from "../../model/message.js";
import { roomAfter } from "../../records/limits/json-size.js";
import type { ChangeEvent } from "../feed/events.js";
import { shown } from "./errors.js";
import type { Live } from "./live.js";
import type { Subscriber } from "./subscriber.js";

export interface Rendered {
  readonly position: bigint;
  /** The JSON of a GraphQL result. */
  readonly payload: Buffer;
}

/** An event that may have an error in place of its record. */
export type Deliverable = Omit<ChangeEvent, "record"> & { readonly record: ChangeEvent["record"] | ApiError };

export const tooLarge = (event: Deliverable): Deliverable => ({
  ...event,
  record:
    event.record &&
    apiError("TOO_LARGE", msg`live.recordTooLarge: The record is too large for this socket. Read it by its id.`),
});

/** So that nothing that a resolver puts on a record reaches another subscriber. Long texts are not copied. */
function copied(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(copied);
  if (typeof value !== "object" || value === null || Object.getPrototypeOf(value) !== Object.prototype) return value;
  return Object.fromEntries(Object.entries(value).map(([name, inner]) => [name, copied(inner)]));
}

/** The first of the events, up to a piece's bytes. Others may share the result, and an error is logged for this one alone. */
export async function render(
  live: Live,
  { operation: { document, request }, socket: { log } }: Subscriber,
  session: Session | undefined,
  events: readonly Deliverable[],
): Promise<Rendered[]> {
  const { runtime, schema, payloadBytes } = live;
  const { variables: variableValues, operationName } = request;
  const options = { schema, document, variableValues, operationName, contextValue: live.callFor(session, log) };
  async function resultOf(event: Deliverable): Promise<FormattedExecutionResult> {
    const { data, errors } = await execute({ ...options, rootValue: copied(event) });
    return { data, errors: errors?.map((error) => shown(runtime, log, error, "INTERNAL_SERVER_ERROR")) };
  }

  // All at once, so that resolvers can gather their reads.
  const results = await Promise.all(events.map(resultOf));
  const rendered: Rendered[] = [];
  let bytes = 0;
  for (const [place, event] of events.entries()) {
    if (bytes >= LIVE_LIMITS.pieceBytes) break;
    const result = results[place];
    // Aliases can repeat one long text until its JSON would not fit in memory.
    let payload = roomAfter(result, LIVE_LIMITS.eventBytes) < 0 ? undefined : Buffer.from(stringifyExactly(result));
    if (!payload || payload.length > payloadBytes)
      payload = Buffer.from(JSON.stringify(await resultOf(tooLarge(event))));
    rendered.push({ position: event.position, payload });
    bytes += payload.length;
  }
  return rendered;
}
