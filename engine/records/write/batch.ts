// Reads a batch's operations, as both APIs carry them.
import { optionValue } from "../../model/field-type.js";
import { isObject } from "../../model/is-object.js";
import { LIMITS } from "../../model/limits.js";
import { readResource } from "../../model/lookups.js";
import { apiError, badRequest, msg, sentences } from "../../model/message.js";
import type { Model } from "../../model/model.js";
import { quote, suggestionOrChoices } from "../../model/suggest.js";
import type { Operation } from "../actions/batch.js";
import type { Context, RecordData } from "../context.js";
import { bytesInTransit } from "../list.js";
import { unknownAction } from "../plan/action-rules.js";
import { NewRecord, type WriteRequest } from "../requests.js";
import { withErrorPath } from "./error-path.js";
import { versionsIn } from "./plan/input.js";
import { type MapReference, mapPicks, mapReferences } from "./plan/map-references.js";
import { runWrites } from "./run.js";

const KEYS = ["op", "resource", "id", "data", "version", "ref", "upsert", "action"];
const OPS = ["create", "update", "delete"] as const;
const RESULTS = { select: { fields: ["*", "version"] }, ifTooLarge: { fields: ["version"] } };

/** The records that earlier operations create, by their `ref` and by their position. */
type Earlier = Map<string | number, NewRecord>;

function readReference(earlier: Earlier, name: string, value: unknown): unknown {
  if (!isObject(value) || !("ref" in value)) return value;
  const ref = optionValue(value.ref);
  const record = typeof ref === "string" || typeof ref === "number" ? earlier.get(ref) : undefined;
  if (!record) {
    const message = msg`batch.unknownRef: Refers to no record that an earlier operation creates. Give that one a ref.`;
    throw badRequest(name, message);
  }
  return record;
}

/** Names in a list, or in one text with commas between them. */
function readUpsert(input: unknown, action: WriteRequest["action"]): string[] | undefined {
  const given = optionValue(input);
  if (given === undefined) return undefined;
  const names = typeof given === "string" ? given.split(",") : [given].flat().map(optionValue);
  if (action === "create" && names.every((name) => typeof name === "string")) return names.map((name) => name.trim());
  throw badRequest("upsert", msg`batch.badUpsert: Must be the fields of a unique key, like ["sku"], on a create.`);
}

function readActionName(input: unknown, action: WriteRequest["action"]): string | undefined {
  const name = optionValue(input);
  if (name === undefined || (typeof name === "string" && action === "update")) return name;
  throw badRequest("action", msg`batch.badAction: Must be the name of an action, on an update.`);
}

function readOp(op: unknown): WriteRequest["action"] {
  const action = OPS.find((known) => known === op);
  if (action) return action;
  const hint =
    op === "upsert"
      ? msg`hint.upsert: An upsert is a create with "upsert": ["sku"].`
      : typeof op === "string" &&
        /^(act|action|(un)?archive)$/.test(op) &&
        msg`hint.batchAction: An action is an update with "action": "NAME", and its input as data.`;
  throw badRequest("op", msg`value.notAChoice: Must be one of: ${{ choices: OPS.join(", ") }}.`, hint);
}

function readOperation(model: Model, earlier: Earlier, operation: unknown, position: number): Operation {
  if (!isObject(operation))
    throw apiError("BAD_REQUEST", msg`batch.notAnOperation: Must be an object with: ${{ names: KEYS.join(", ") }}.`);
  // A wrong op comes with keys of its own, and says better what was meant.
  if (operation.op !== undefined) readOp(optionValue(operation.op));
  const unknown = Object.keys(operation).find((key) => !KEYS.includes(key));
  if (unknown !== undefined) {
    const message = msg`batch.unknownKey: An operation has no ${{ name: quote(unknown) }}.`;
    throw apiError("BAD_REQUEST", sentences(message, suggestionOrChoices(unknown, KEYS)));
  }
  const action = readOp(optionValue(operation.op));
  const resource = readResource(model, optionValue(operation.resource));
  const id = readReference(earlier, "id", operation.id ?? undefined);
  if ((id === undefined) !== (action === "create")) {
    const message =
      action === "create"
        ? msg`batch.idOnCreate: A create has none. A chosen key goes in data.`
        : msg`value.required: Required.`;
    throw badRequest("id", message);
  }
  const actionName = readActionName(operation.action, action);
  const named = actionName === undefined ? undefined : resource.actions.get(actionName);
  if (actionName !== undefined && !named) throw badRequest("action", unknownAction(resource, actionName));
  const refer: MapReference = (value, name) => readReference(earlier, name, value);
  const data = named
    ? mapPicks(named, operation.data ?? {}, refer)
    : mapReferences(resource, operation.data ?? {}, refer);
  const upsert = readUpsert(operation.upsert, action);
  const request = {
    action,
    actionName,
    resource,
    id,
    data,
    upsert,
    versions: versionsIn(operation) ?? versionsIn(data),
  };
  const ref = optionValue(operation.ref);
  if (ref !== undefined && (typeof ref !== "string" || action !== "create" || earlier.has(ref))) {
    throw badRequest("ref", msg`batch.badRef: Must be a name that no other operation has, on a create.`);
  }
  if (action !== "create") return request;
  const creates = new NewRecord(resource);
  earlier.set(position, creates).set(ref ?? position, creates);
  return { ...request, creates };
}

export interface BatchResult {
  /** Each operation's record with its version; only ids and versions where the response would not fit otherwise. */
  readonly results: RecordData[];
  /** Where there are upserts: the positions of those that made a record. */
  readonly created?: number[];
}

async function runOperations(context: Context, requests: readonly WriteRequest[]): Promise<BatchResult> {
  const limit = LIMITS.batchOperations;
  if (!requests.some(({ upsert }) => upsert)) return { results: await runWrites(context, requests, limit, RESULTS) };
  return (await import("./upsert/upsert.js")).runWithUpserts(context, requests, limit, RESULTS);
}

export async function runBatch(context: Context, operations: unknown): Promise<BatchResult> {
  if (!Array.isArray(operations)) throw badRequest("operations", msg`batch.notAList: Must be a list of operations.`);
  if (operations.length > LIMITS.batchOperations) {
    const message = msg`batch.tooLarge: A batch has at most ${{ limit: LIMITS.batchOperations }} operations. Send fewer at a time.`;
    throw apiError("TOO_LARGE", message);
  }
  const earlier: Earlier = new Map();
  const requests = operations.map((operation, position): Operation => {
    const place = { path: `operations.${position}`, operation: position };
    try {
      return { ...readOperation(context.engine.model, earlier, operation, position), ...place };
    } catch (error) {
      throw withErrorPath(place, error);
    }
  });
  const { results, created } = requests.some(({ actionName }) => actionName !== undefined)
    ? await (await import("../actions/batch.js")).runWithActions(context, requests, RESULTS, runOperations)
    : await runOperations(context, requests);
  const { responseBytes } = context;
  const fits = responseBytes === undefined || bytesInTransit(results) <= responseBytes;
  return { results: fits ? results : results.map(({ id, version }) => ({ id, version })), created };
}
