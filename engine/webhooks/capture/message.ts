// The body of a message.
import { isDeepStrictEqual } from "node:util";
import { stackOf } from "../../log.js";
import { ARCHIVED, meansArchived } from "../../model/archive.js";
import { stringifyExactly } from "../../model/exact-json.js";
import { LIMITS } from "../../model/limits.js";
import { type Context, logOf, type RecordData } from "../../records/context.js";
import type { AccessScope } from "../../records/plan/access-scope.js";
import { contentOf } from "../../records/plan/selection.js";
import type { Change } from "../../records/write/changes/changes.js";

export interface RecordEvent extends Change {
  readonly type: string;
  readonly at: number;
}

interface Body {
  readonly type: string;
  readonly timestamp: string;
  readonly data: RecordData;
  readonly previous?: RecordData;
  readonly restored?: true;
  readonly actionName?: string;
  /** The fields that are missing from `data` and `previous`. */
  readonly omitted?: readonly string[];
}

/** The record as the write left it, or as it was when it was deleted. */
export const stateOf = ({ action, id, before, after }: Change): RecordData =>
  (action === "delete" ? before : after) ?? { id };

/** Only what the scope names is copied, so nothing else that the pipeline has read can leave. */
function shown(context: Context, scope: AccessScope, record: RecordData, omitted: Set<string>): RecordData {
  const { fields, idLists } = contentOf(scope);
  const lists = idLists.filter(({ relation, where }) => relation.owning && !where);
  const names = [...fields.map(({ name }) => name), ...lists.map(({ key }) => key)];
  const values = Object.fromEntries(names.map((name) => [name, record[name]]));
  for (const field of scope.resource.computed.values()) {
    try {
      if (scope.canCompute(field)) values[field.name] = field.compute(record);
    } catch (error) {
      const subject = `${scope.resource.name}.${field.name}`;
      logOf(context).warn("A computed field failed, and is left out of a webhook.", {
        field: subject,
        error: stackOf(error),
      });
      omitted.add(field.name);
    }
  }
  return values;
}

const bytesIn = (value: unknown): number => Buffer.byteLength(stringifyExactly(value ?? null));

/** Leaves out the largest fields until it fits. */
function withinLimit(body: Body): string {
  const text = stringifyExactly(body);
  if (Buffer.byteLength(text) <= LIMITS.webhookBodyBytes) return text;
  const { data, previous = {} } = body;
  const [largest] = Object.keys(data)
    .filter((name) => name !== "id")
    .map((name) => ({ name, bytes: bytesIn(data[name]) + bytesIn(previous[name]) }))
    .toSorted((a, b) => b.bytes - a.bytes);
  if (!largest) return text;
  delete data[largest.name];
  delete previous[largest.name];
  return withinLimit({ ...body, omitted: [...(body.omitted ?? []), largest.name] });
}

/** Undefined for an update of nothing that an endpoint may see, such as a password. */
export function bodyOf(context: Context, scope: AccessScope, event: RecordEvent): string | undefined {
  const { type, action, at, before } = event;
  const omitted = new Set<string>();
  const data = shown(context, scope, stateOf(event), omitted);
  const old = action === "update" && before ? shown(context, scope, before, omitted) : undefined;
  for (const name of omitted) delete data[name];
  const changed = Object.entries(old ?? {}).filter(
    ([name, was]) => name in data && !isDeepStrictEqual(was, data[name]),
  );
  if (old && changed.length === 0) return undefined;
  const { archive } = scope.resource;
  if (archive && meansArchived(archive, stateOf(event)[archive.field.name])) data[ARCHIVED] = true;
  return withinLimit({
    type,
    timestamp: new Date(at).toISOString(),
    data,
    previous: old && Object.fromEntries(changed),
    restored: action === "restore" || undefined,
    actionName: event.actionName,
    omitted: omitted.size > 0 ? [...omitted] : undefined,
  });
}
