// Fixes the records of a run when it starts. Nothing that is written later adds one, or takes one away.
import { raw, sql } from "../../db/sql.js";
import type { ActionModel } from "../../model/actions.js";
import { optionValue, TextValue, type Value } from "../../model/field-type.js";
import { isObject, isPlainObject } from "../../model/is-object.js";
import { LIMITS } from "../../model/limits.js";
import { apiError, badRequest, labelOf, msg, pluralOf, sentences } from "../../model/message.js";
import type { ResourceModel } from "../../model/model.js";
import { quote, suggestionOrChoices } from "../../model/suggest.js";
import type { Context } from "../../records/context.js";
import { planRows } from "../../records/list.js";
import { requireScope, scopeForWriter } from "../../records/plan/access.js";
import { newFilterBudget } from "../../records/plan/filter-budget.js";
import { idOnly } from "../../records/plan/selection.js";
import { readByIds, RecordsById } from "../../records/read-by-ids.js";
import type { ListRequest } from "../../records/requests.js";
import { SqlBuilder } from "../../records/sql/builder.js";
import { conditionSql, whereAll } from "../../records/sql/where.js";

/** A record's id as it is stored, and the version that it must have. */
export type StoredTarget = readonly [id: string, version?: string];

/** As a client sends it. Nothing in it is trusted. */
export type BulkRequest = Readonly<Record<string, unknown>>;

const BY_IDS = ["ids", "versions"];
const BY_FILTER = ["filter", "q", "archived"];
export const KEYS = [...BY_IDS, ...BY_FILTER, "input"];

export function checkKeys({ input }: ActionModel, request: BulkRequest): void {
  const unknown = Object.keys(request).find((key) => !KEYS.includes(key));
  if (unknown !== undefined) {
    const message = msg`bulk.unknownKey: An action on many takes no ${{ name: quote(unknown) }}.`;
    const hint = input.some(({ name }) => name === unknown)
      ? msg`bulk.inputHint: The action's own fields go under input.`
      : suggestionOrChoices(unknown, KEYS);
    throw apiError("BAD_REQUEST", sentences(message, hint));
  }
  const has = (key: string): boolean => optionValue(request[key]) !== undefined;
  if (has("ids") === has("filter") || (has("ids") ? BY_FILTER : BY_IDS).some(has)) {
    const message = msg`bulk.choose: Choose the records by ids, which versions may go with, or else by filter, which q and archived may go with. An empty filter, {}, chooses all.`;
    throw apiError("BAD_REQUEST", message);
  }
}

function readId(resource: ResourceModel, given: unknown, path: string): Value {
  const id = resource.key.parse(given);
  if (id !== undefined) return id;
  throw badRequest(path, msg`bulk.notAnId: Is not an id that any ${{ label: labelOf(resource) }} can have.`);
}

function readVersions(resource: ResourceModel, given: unknown = {}): Map<string, string> {
  const wrong = msg`bulk.badVersions: Must give versions by id, like {"7": "…"}.`;
  if (!isObject(given)) throw badRequest("versions", wrong);
  const entries = Object.entries(given).map(([id, version]) => {
    const text = optionValue(version);
    if (typeof text !== "string") throw badRequest("versions", wrong);
    return [resource.key.toText(readId(resource, new TextValue(id), `versions.${id.slice(0, 100)}`)), text] as const;
  });
  return new Map(entries);
}

/** An existing table's key may ignore letter case, and two spellings of one id must not act on its record twice. */
async function asStored(context: Context, resource: ResourceModel, ids: readonly Value[]): Promise<readonly Value[]> {
  if (!resource.existing || ids.length < 2 || typeof ids[0] !== "string") return ids;
  const { rows } = scopeForWriter(context.caller, resource);
  const found = new RecordsById(await readByIds(context, idOnly(resource), ids, { rows }), ids);
  return ids.map((id) => (found.get(id)?.id as Value | undefined) ?? id);
}

async function byIds(context: Context, resource: ResourceModel, request: BulkRequest): Promise<StoredTarget[]> {
  const { key } = resource;
  if (!Array.isArray(request.ids)) throw badRequest("ids", msg`links.notAList: Must be a list of ids.`);
  if (request.ids.length > LIMITS.actionIds) {
    const message = msg`bulk.tooManyIds: An action takes at most ${{ limit: LIMITS.actionIds }} ids. Send fewer at a time, or a filter.`;
    throw apiError("TOO_LARGE", message);
  }
  const ids = request.ids.map((id, place) => readId(resource, id, `ids.${place}`));
  const texts = ids.map((id) => key.toText(id));
  const versions = readVersions(resource, request.versions ?? undefined);
  const listed = new Set(texts);
  // A mistyped id must not leave its record to be written blindly.
  const stray = [...versions.keys()].find((id) => !listed.has(id));
  if (stray !== undefined) throw badRequest("versions", msg`bulk.strayVersion: ${{ id: quote(stray) }} is not in ids.`);
  const stored = (await asStored(context, resource, ids)).map((id) => key.toText(id));
  const targets = texts.map((text, place): StoredTarget => {
    const [id = text, version] = [stored[place], versions.get(text)];
    return version === undefined ? [id] : [id, version];
  });
  return [...new Map(targets.map((target) => [target[0], target])).values()];
}

/** A list leaves such a condition out. Here a variable that went missing would widen the action to all records. */
const holdsUndefined = (part: unknown): boolean =>
  part === undefined || ((isPlainObject(part) || Array.isArray(part)) && Object.values(part).some(holdsUndefined));

/** One statement, in the order of the ids. It gives one more than `most` if there are more. */
async function byFilter(
  context: Context,
  resource: ResourceModel,
  asked: BulkRequest,
  most: number,
): Promise<StoredTarget[]> {
  const [q, archived] = [optionValue(asked.q), optionValue(asked.archived)];
  if (!isObject(asked.filter) || asked.filter instanceof TextValue)
    throw badRequest("filter", msg`bulk.badFilter: Must be a filter, like {"status": {"eq": "draft"}}.`);
  if (q !== undefined && typeof q !== "string") throw badRequest("q", msg`bulk.badSearch: Must be text to search for.`);
  const request = { filter: asked.filter, q, archived } as ListRequest;
  const rows = planRows(requireScope(context.caller, resource), request, newFilterBudget(context.usage));
  if (holdsUndefined(asked.filter))
    throw badRequest(
      "filter",
      msg`bulk.undefinedInFilter: Has a condition that is undefined. Give it a value, or leave it out.`,
    );
  const builder = new SqlBuilder(context.db.dialect);
  const alias = builder.alias();
  const id = builder.id(resource, alias);
  const where = whereAll(rows && conditionSql(builder, alias, rows));
  const found = await context.db.query(
    sql`select ${raw(id.text)} as c0 from ${builder.table(resource, alias)}${where} order by ${raw(id.list)} limit ${raw(most + 1)}`,
  );
  // Too many: only their number matters.
  if (found.length > most) return found.map(([text]) => [text ?? ""]);
  // A view's key can be null, or be shared.
  return [...new Set(found.flatMap(([text]) => text ?? []))].map((text) => [text]);
}

/** `most` is how many this action can take. The request has passed `checkKeys`. */
export async function chooseTargets(
  context: Context,
  { resource, name }: ActionModel,
  request: BulkRequest,
  most: number,
): Promise<StoredTarget[]> {
  const labels = pluralOf(resource);
  const named = optionValue(request.ids) === undefined ? undefined : await byIds(context, resource, request);
  if (resource.requireVersion && !context.caller.system && !named?.every(([, version]) => version !== undefined)) {
    const message = msg`bulk.versionsRequired: The ${{ labels }} are written by version only. Choose them by ids, and give the version of each.`;
    throw apiError("VERSION_REQUIRED", message);
  }
  // A filter leaves archived records out, and those are the only ones to unarchive.
  const archived = optionValue(request.archived) ?? (resource.archive && name === "unarchive" ? true : undefined);
  const targets = named ?? (await byFilter(context, resource, { ...request, archived }, most));
  if (targets.length <= most) return targets;
  const message = msg`bulk.tooMany: This action takes at most ${{ limit: most }} ${{ labels }} at a time. Choose fewer.`;
  throw apiError("TOO_LARGE", message);
}
