// The sets of fields by which a caller can name one record.
import type { Field, ResourceModel } from "../../model/model.js";
import { fieldsOn } from "../../model/parts.js";
import { ownTenantField } from "../../model/tenancy.js";
import type { Caller } from "../context.js";
import { seesAllTenants } from "./tenant-rows.js";

/** The fields of the primary key, or of a unique index. */
export type UniqueKey = readonly Field[];

export const keyName = (key: UniqueKey): string => key.map(({ name }) => name).join(",");

/** The field that holds the tenant, where the caller is inside one and so need not name it. */
export const impliedTenant = (caller: Caller, resource: ResourceModel): Field | undefined =>
  seesAllTenants(caller) ? undefined : ownTenantField(resource);

/** Inside a tenant the rest of a key is unique by itself. So look a key up among the caller's rows only. */
function inTenant(caller: Caller, resource: ResourceModel, key: UniqueKey): UniqueKey {
  const rest = key.filter((field) => field !== impliedTenant(caller, resource));
  return rest.length > 0 ? rest : key;
}

/** The fields that the id is made from, if it is made from any. */
export function keyByParts(caller: Caller, resource: ResourceModel): UniqueKey[] {
  return resource.key.hasParts ? [inTenant(caller, resource, fieldsOn(resource, resource.key.fields))] : [];
}

export function uniqueKeys(caller: Caller, resource: ResourceModel): UniqueKey[] {
  const indexed = resource.indexes.flatMap(({ unique, fields }) =>
    unique ? [inTenant(caller, resource, fields)] : [],
  );
  return [...keyByParts(caller, resource), ...indexed];
}

/** The same text for values that the key takes for the same. */
export function keyText(key: UniqueKey, values: readonly unknown[]): string {
  const texts = key.map(({ type: { column } }, position) => {
    const text = String(values[position]);
    return column.kind === "varchar" && column.ignoreCase ? text.toLowerCase() : text;
  });
  return texts.join("\0");
}

export const canUpsert = ({ view, idSource, indexes }: ResourceModel): boolean =>
  !view && idSource.kind !== "unknown" && (idSource.kind === "client" || indexes.some(({ unique }) => unique));
