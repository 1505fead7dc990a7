// The key that an upsert names, and the values that its data gives for it.
import { InvalidValue, parseValue, TextValue, type Value } from "../../../model/field-type.js";
import { isObject } from "../../../model/is-object.js";
import {
  apiError,
  badRequest,
  invalidInput,
  invalidValue,
  type Message,
  messageOf,
  msg,
  pluralOf,
  sentences,
} from "../../../model/message.js";
import type { Field, ResourceModel } from "../../../model/model.js";
import { quote } from "../../../model/suggest.js";
import { tenantValue } from "../../../model/tenancy.js";
import type { Caller } from "../../context.js";
import { permissionFor, requirePermission, scopeForWriter } from "../../plan/access.js";
import { tenantOf } from "../../plan/tenant-rows.js";
import { impliedTenant, keyName, type UniqueKey, uniqueKeys } from "../../plan/unique-keys.js";
import { NewRecord } from "../../requests.js";
import { NOT_AN_OBJECT } from "../plan/input.js";

/** One for each field of a key. */
export type KeyValues = readonly (Value | NewRecord)[];

/** The caller's own account or tenant, which a create fills in. */
const isCallers = ({ stamp }: Field): boolean => stamp === "creator" || stamp === "tenant";

/** A create would not store the value that was looked for, so each repeat would make another record. */
const isGenerated = (caller: Caller, field: Field): boolean =>
  !isCallers(field) && (field.stamp !== undefined || (field.readOnly && !caller.system));

function keysOf(caller: Caller, resource: ResourceModel): UniqueKey[] {
  const { key, idSource } = resource;
  const byId = idSource.kind === "client" && !key.hasParts ? [[key.idField]] : [];
  return [...byId, ...uniqueKeys(caller, resource)].filter((one) => !one.some((field) => isGenerated(caller, field)));
}

/** In any order. A relation stands for its id, and the tenant need not be named. */
function isNamed(caller: Caller, resource: ResourceModel, key: UniqueKey, names: readonly string[]): boolean {
  const members = names.map((name) => resource.members.get(name));
  const named = members.map((member) => (member?.kind === "belongsTo" ? member.field : member));
  // For who sees all tenants, a key without it would find another tenant's record, and move that.
  const implied = impliedTenant(caller, resource);
  return (
    named.length > 0 &&
    key.every((field) => named.includes(field) || (field.stamp === "tenant" && key.length > 1)) &&
    named.every((member) => member !== undefined && (member === implied || key.includes(member as Field)))
  );
}

export function readKey(caller: Caller, resource: ResourceModel, names: readonly string[]): UniqueKey {
  // Which rule applies is not known yet, so only a caller who has neither is refused.
  if (!permissionFor(caller, resource, "update")) requirePermission(caller, resource, "create");
  const scope = scopeForWriter(caller, resource);
  const keys = keysOf(caller, resource);
  const key = keys.find((one) => isNamed(caller, resource, one, names));
  // The record that comes back would tell whose value it is.
  const hiddenIn = (one: UniqueKey): Field | undefined => one.find((field) => !scope.canRead(field));
  const hidden = key && hiddenIn(key);
  if (hidden) throw scope.readDenied(hidden.name);
  if (key) return key;
  const choices = keys.filter((one) => !hiddenIn(one)).map(keyName);
  throw badRequest(
    "upsert",
    msg`upsert.badKey: ${{ key: quote(names.join(",")) }} is no unique key that you can give.`,
    choices.length > 0
      ? msg`hint.useOneOf: Use one of: ${{ choices: choices.join("; ") }}.`
      : msg`upsert.noKeys: The ${{ labels: pluralOf(resource) }} have no unique field that you can write and read.`,
  );
}

function inputOf(caller: Caller, field: Field, data: Record<string, unknown>): unknown {
  const sent = data[field.name];
  const given = sent instanceof TextValue && sent.text === "" ? undefined : (sent ?? undefined);
  if (field.stamp === "creator") return (caller.system ? given : undefined) ?? caller.user?.id;
  const tenant = field.stamp === "tenant" ? tenantOf(caller) : undefined;
  return given ?? (tenant === undefined ? undefined : tenantValue(field, tenant));
}

function valueOf(caller: Caller, field: Field, data: Record<string, unknown>): Value | NewRecord {
  const input = inputOf(caller, field, data);
  if (input === undefined) throw invalidValue(msg`upsert.required: Required, since the record is looked for by it.`);
  return input instanceof NewRecord ? input : parseValue(field.type, input);
}

/** The field's rules are left to a create: another application may have stored a value that breaks them. */
export function readKeyValues(caller: Caller, key: UniqueKey, data: unknown): KeyValues {
  if (!isObject(data)) {
    const hint = Array.isArray(data) && msg`hint.upsertMany: To upsert several records, send a batch.`;
    throw apiError("BAD_REQUEST", sentences(NOT_AN_OBJECT, hint));
  }
  const errors: Record<string, Message> = {};
  const values = key.flatMap((field) => {
    try {
      return [valueOf(caller, field, data)];
    } catch (error) {
      if (!(error instanceof InvalidValue)) throw error;
      errors[field.name] = messageOf(error);
      return [];
    }
  });
  if (values.length < key.length) throw invalidInput(errors);
  return values;
}
