import { InvalidValue, TextValue, toCode, type Value } from "../../../model/field-type.js";
import { isObject } from "../../../model/is-object.js";
import { countedRelation, keyNameOf } from "../../../model/lookups.js";
import {
  apiError,
  invalidInput,
  invalidValue,
  type Message,
  messageOf,
  msg,
  sentences,
  verbatim,
} from "../../../model/message.js";
import type { BelongsToRelation, Field, ManyToManyRelation, ResourceModel } from "../../../model/model.js";
import { followsFromOthers } from "../../../model/parts.js";
import { specialValueOf } from "../../../model/special-values.js";
import { quote, suggestion } from "../../../model/suggest.js";
import { namesAncestors } from "../../../model/tree.js";
import { withoutDerived } from "../../as-declared.js";
import type { Caller, RecordData } from "../../context.js";
import { soundsArchived } from "../../plan/member-hints.js";
import { passesWriteRule } from "../../plan/access.js";
import { isBuiltInField, NewRecord, type WriteRequest } from "../../requests.js";
import { MOST_ERRORS } from "../error-path.js";
import type { Stored } from "./as-read.js";
import { inputFor, readIds, readOverStored, readValue, validatorResult } from "./read-value.js";
import { defaultTenant, inheritsTenant, takesSentTenant } from "./tenant-input.js";

export const LONGEST_ERROR_KEY = 100;

/** A write's data, with every value checked. `Later` stands for ids that are not known yet. */
export interface Input<Later = never> {
  readonly values: ReadonlyMap<Field, Value | Later | null>;
  readonly links: ReadonlyMap<ManyToManyRelation, readonly (Value | Later)[]>;
  /** What the caller sent but may not write. An update fails on it only if it differs from the stored value. */
  readonly forbidden: readonly (Field | ManyToManyRelation)[];
  /** The caller has sent a value for the archive's field, to which the rule for archiving applies. */
  readonly sendsArchive?: boolean;
  /** Some values passed unchecked, as the record's own. */
  readonly hasStoredValues?: boolean;
  /** The relation to the parent whose tenant a new record is still to get. */
  readonly tenantFrom?: BelongsToRelation;
}

export const NOT_AN_OBJECT = msg`write.notAnObject: The data must be an object of field names and values.`;

/** A record that was read with its relations can be sent back whole, as long as it has their ids too. */
function checkRelationKey(relation: BelongsToRelation | ManyToManyRelation, data: RecordData): void {
  const key = keyNameOf(relation);
  if (data[key] === undefined) throw invalidValue(msg`write.relation: Is a relation. Write ${{ key }} instead.`);
}

function unknownField(caller: Caller, resource: ResourceModel, name: string): InvalidValue {
  const writable = resource.fields.filter((field) => !field.readOnly && passesWriteRule(caller, resource, field));
  const hint = soundsArchived(resource, name)
    ? msg`hint.archiveActions: Use its actions archive and unarchive.`
    : suggestion(name, [...writable.map((field) => field.name), ...resource.idLists.keys()]);
  const message = msg`field.unknown: ${{ resource: resource.name }} has no field ${{ name: quote(name) }}.`;
  return invalidValue(sentences(message, hint));
}

/** What a read can give beside the fields, and a client may send back. */
function isOnlyRead(resource: ResourceModel, name: string): boolean {
  if (isBuiltInField(resource, name) || namesAncestors(resource, name)) return true;
  if (resource.computed.has(name) || resource.derived.has(name)) return true;
  const counted = countedRelation(resource, name)?.kind;
  return counted === "hasMany" || counted === "manyToMany";
}

function isWritable(caller: Caller, { resource, action }: WriteRequest, field: Field): boolean {
  if (field === resource.key.idField) return action === "create" && !field.readOnly;
  if (!field.readOnly) return true;
  return caller.system === true && (field.stamp === undefined || field.stamp === "creator" || field.stamp === "tenant");
}

function defaultOf(caller: Caller, resource: ResourceModel, field: Field): Value | NewRecord | null | undefined {
  if (field.stamp === "creator") return readValue(field, caller.user?.id ?? null);
  if (field.defaultValue !== undefined) return field.defaultValue;
  if (field.makeDefault) return readValue(field, field.makeDefault());
  // A hook may still set a field that no client can write.
  if (field.needsValue && !(field.readOnly && resource.hooks.beforeWrite))
    throw invalidValue(msg`value.required: Required.`);
  return undefined;
}

/** Checks all of the data but its children, and refuses it with every problem at once. */
export function readInput(
  caller: Caller,
  request: WriteRequest,
  storedOf?: (field: Field) => Stored,
): Input<NewRecord> {
  const { resource, data, action, given } = request;
  if (!isObject(data)) throw apiError("BAD_REQUEST", NOT_AN_OBJECT);
  const values = new Map<Field, Value | NewRecord | null>();
  const links = new Map<ManyToManyRelation, (Value | NewRecord)[]>();
  const errors = new Map<string, Message>();
  const attempt = (name: string, step: () => void): void => {
    try {
      if (errors.size < MOST_ERRORS) step();
    } catch (error) {
      if (!(error instanceof InvalidValue)) throw error;
      errors.set(name.slice(0, LONGEST_ERROR_KEY), messageOf(error));
    }
  };
  let hasStoredValues = false;
  const read = (field: Field): Value | NewRecord | null => {
    const input = inputFor(field, data);
    // A revert may return to infinity or a zero date, which no new value can be.
    if (input === request.logged?.[field.name] && specialValueOf(field.type.column, input)) return input as Value;
    if (!storedOf || field.type.secret) return readValue(field, input);
    return readOverStored(field, input, () => {
      hasStoredValues = true;
      return storedOf(field);
    });
  };

  for (const [name, input] of Object.entries(data)) {
    if (input === undefined || isOnlyRead(resource, name)) continue;
    attempt(name, () => {
      const linked = resource.idLists.get(name);
      const member = resource.members.get(name);
      if (linked) links.set(linked, readIds(linked, input));
      else if (!member) throw unknownField(caller, resource, name);
      else if (member.kind === "hasMany") {
        if (input !== null && !Array.isArray(input))
          throw invalidValue(msg`children.notAList: Must be a list of records.`);
      } else if (member.kind !== "field") checkRelationKey(member, data);
      else if (
        isWritable(caller, request, member) &&
        (member.stamp !== "tenant" || takesSentTenant(caller, request, member, input))
      )
        values.set(member, read(member));
    });
  }
  const forbidden = [...values.keys(), ...links.keys()].filter((member) => !passesWriteRule(caller, resource, member));
  const sendsArchive = !caller.system && resource.archive && values.has(resource.archive.field);
  for (const [field, value] of given ?? []) if (!request.restores || !values.has(field)) values.set(field, value);

  for (const field of action === "create" ? resource.fields : []) {
    if (values.has(field) || errors.has(field.name)) continue;
    const [isTenant, follows] = [field.stamp === "tenant", followsFromOthers(field, values)];
    if (follows && !isTenant) continue;
    attempt(field.name, () => {
      const value = isTenant ? defaultTenant(caller, request, field, follows) : defaultOf(caller, resource, field);
      if (value !== undefined) values.set(field, value);
    });
  }
  if (errors.size > 0) throw invalidInput(Object.fromEntries(errors));
  return { values, links, forbidden, sendsArchive, hasStoredValues, tenantFrom: inheritsTenant(request, values) };
}

/** Checks the record as the write would leave it. There is no `current` one on create. */
export function validateRecord(resource: ResourceModel, input: Input, current?: RecordData): void {
  const lacking = current ? undefined : resource.fields.find((field) => field.needsValue && !input.values.has(field));
  if (lacking) throw invalidInput({ [lacking.name]: msg`value.required: Required.` });
  if (!resource.validate) return;
  const record: RecordData = {};
  for (const field of resource.fields) {
    const value = input.values.has(field) ? input.values.get(field) : current?.[field.name];
    record[field.name] = toCode(field.type, (value ?? null) as Value | null);
  }
  for (const [name, relation] of resource.idLists) record[name] = input.links.get(relation) ?? current?.[name] ?? [];

  const result = validatorResult(resource.validate(withoutDerived(resource, record)), resource.name);
  if (typeof result === "string") throw apiError("VALIDATION_FAILED", verbatim(result));
  const errors = Object.entries(result ?? {}).filter(([, message]) => message !== undefined);
  if (errors.length > 0) throw invalidInput(Object.fromEntries(errors.map(([name, text]) => [name, verbatim(text)])));
}

/** From a `version` that the client sends back with its data. */
export function versionsIn(data: unknown): string[] | undefined {
  const version = isObject(data) ? (data.version ?? undefined) : undefined;
  if (version === undefined) return undefined;
  if (version instanceof TextValue) return [version.text];
  if (typeof version !== "string")
    throw invalidInput({ version: msg`version.invalid: Must be the text that a read gave.` });
  return [version];
}
