import { createHash } from "node:crypto";
import type { Row } from "../../db/database.js";
import { badRequest, msg } from "../../model/message.js";
import type { ResourceModel } from "../../model/model.js";
import { parseIfJson } from "../../model/parse-if-json.js";
import type { SortKey } from "./sort.js";

const SEAL_LENGTH = 8;

/** Ties a cursor to its list and order, and shows when it was cut or altered. It is no secret: rules apply regardless. */
function seal(resource: ResourceModel, sort: readonly SortKey[], payload: string): string {
  const order = sort.map(({ text }) => text).join();
  return createHash("sha1").update(`${resource.name} ${order} ${payload}`).digest("hex").slice(0, SEAL_LENGTH);
}

/** A cursor holds the sort values of a page's last row. */
export function encodeCursor(resource: ResourceModel, sort: readonly SortKey[], values: Row): string {
  const payload = Buffer.from(JSON.stringify(values)).toString("base64url");
  return seal(resource, sort, payload) + payload;
}

export function decodeCursor(resource: ResourceModel, sort: readonly SortKey[], cursor: string): Row {
  const payload = cursor.slice(SEAL_LENGTH);
  const isSealed = cursor.startsWith(seal(resource, sort, payload));
  const values = isSealed ? parseIfJson(Buffer.from(payload, "base64url").toString()) : undefined;
  const isValue = (value: unknown): boolean => value === null || (typeof value === "string" && !value.includes("\0"));
  if (Array.isArray(values) && values.length === sort.length && values.every(isValue)) return values as Row;
  throw badRequest("after", msg`list.badCursor: Is not a cursor of this list and sort. Start again without it.`);
}
