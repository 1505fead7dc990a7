// An item as a request to the write pipeline, and the pipeline's errors as problems of the file.
import { ApiError } from "../../model/errors.js";
import { fieldMessagesOf, messageOf } from "../../model/message.js";
import type { ResourceModel } from "../../model/model.js";
import type { RecordData } from "../../records/context.js";
import { NewRecord, type WriteRequest } from "../../records/requests.js";
import { type Input, validateRecord } from "../../records/write/plan/input.js";
import { planWrites } from "../../records/write/plan/plan.js";
import { inTurns } from "../in-turns.js";
import { type StagedImport, ImportItem } from "./staged.js";

/** `place` is the item's position among those that are written together. */
export function requestFor(resource: ResourceModel, item: ImportItem, data: RecordData, place: number): WriteRequest {
  const { id, givenId, version } = item;
  const path = String(place);
  if (id !== undefined)
    return { resource, action: "update", id, data, path, mayRepeat: true, versions: version ? [version] : undefined };
  const given = givenId === undefined ? undefined : new Map(resource.key.valuesOf(givenId));
  // An id that the client chooses is checked like any other field.
  if (given && resource.idSource.kind === "client" && !resource.key.hasParts)
    return { resource, action: "create", data: { ...data, id: givenId }, path };
  return { resource, action: "create", data, given, path };
}

/** On create, an empty cell of a required field leaves it to its default. */
export function applyDefaults({ resource, items }: StagedImport): void {
  for (const { name } of resource.fields.filter(({ required, needsValue }) => required && !needsValue)) {
    for (const { id, data } of items) if (id === undefined && data[name] === null) data[name] = undefined;
  }
}

/** False for an error that names no row. */
export function noteError(staged: StagedImport, together: readonly ImportItem[], error: unknown): boolean {
  if (!(error instanceof ApiError) || ["UNAVAILABLE", "INTERNAL"].includes(error.code)) return false;
  let isNoted = false;
  for (const [path, message] of fieldMessagesOf(error)) {
    const [, position, name] = /^(\d+)(?:\.(.+))?$/.exec(path) ?? [];
    const item = together[Number(position)];
    if (item) staged.refuse(item, name, message, error.code);
    isNoted ||= item !== undefined;
  }
  return isNoted;
}

/** The data with something else in place of each row that it refers to. */
export function replacingItems(data: RecordData, replace: (item: ImportItem) => unknown): RecordData {
  const one = (value: unknown): unknown => (value instanceof ImportItem ? replace(value) : value);
  return Object.fromEntries(
    Object.entries(data).map(([name, value]) => [name, Array.isArray(value) ? value.map(one) : one(value)]),
  );
}

/** Once a file is refused: every check that needs no database, so that all is reported at once. */
export async function findOtherProblems(staged: StagedImport): Promise<void> {
  const { context, resource, items, problems } = staged;
  await inTurns(items, (item) => {
    if (!problems.hasRoomAt(item.row.line)) return;
    const data = replacingItems(item.data, () => new NewRecord(resource));
    const request = requestFor(resource, item, data, 0);
    try {
      const [write] = planWrites(context.caller, [request]).flat();
      if (request.action === "create" && !resource.hooks.beforeWrite) validateRecord(resource, write as Input);
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      if (noteError(staged, [item], error)) return;
      const errors = fieldMessagesOf(error);
      for (const [name, message] of errors.length > 0 ? errors : [[undefined, messageOf(error)] as const]) {
        staged.refuse(item, name, message, error.code);
      }
    }
  });
}
