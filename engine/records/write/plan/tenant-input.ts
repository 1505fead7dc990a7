// What a write's data may say about its tenant, and which tenant a new record gets.
import { type FieldType, parseValue, unlessInvalid, unwrapText, type Value } from "../../../model/field-type.js";
import { apiError, invalidValue, labelOf, type Message, msg } from "../../../model/message.js";
import type { BelongsToRelation, Field, ResourceModel } from "../../../model/model.js";
import { isSameTenant, ownTenantField, tenantValue } from "../../../model/tenancy.js";
import type { Caller } from "../../context.js";
import { seesAllTenants, tenantOf } from "../../plan/tenant-rows.js";
import type { WriteRequest } from "../../requests.js";

function isOwn(type: FieldType, input: unknown, own: unknown): boolean {
  const sent = unwrapText(input);
  if ((typeof sent === "string" || typeof sent === "number") && isSameTenant(sent, own)) return true;
  // A UUID has several spellings.
  return type.column.kind === "uuid" && unlessInvalid(() => parseValue(type, input)) === own;
}

/** Whether the write takes the tenant that its data names. A confined caller may only send their own back. */
export function takesSentTenant(
  caller: Caller,
  { resource, action }: WriteRequest,
  field: Field,
  input: unknown,
): boolean {
  // A form sends what was left empty as null. Only the system may mean by it a record that no tenant sees.
  const isLeftEmpty = action === "create" && (input === null || unwrapText(input) === "");
  if (seesAllTenants(caller))
    return !isLeftEmpty || mayLackTenant(resource, field) || (caller.system === true && !field.required);
  const own = tenantOf(caller);
  // With no tenant there is no record to write, and the caller is told so.
  if (own === undefined || isLeftEmpty || isOwn(field.type, input, own)) return false;
  const message = msg`tenant.notYours: You cannot put this ${{ label: labelOf(resource) }} in another tenant than your own. Leave ${{ field: field.name }} out.`;
  throw apiError("FORBIDDEN", message, { errors: { [field.name]: message } });
}

/** The relation to the record under which a new one is written, if that has a tenant to pass on. */
function tenantParent({ given, restores }: WriteRequest): BelongsToRelation | undefined {
  return restores ? undefined : [...(given?.keys() ?? [])].find(({ relation }) => relation?.target.tenancy)?.relation;
}

/** The relation through which a create with these values is still to get its tenant. */
export function inheritsTenant(
  request: WriteRequest,
  values: ReadonlyMap<Field, unknown>,
): BelongsToRelation | undefined {
  const field = ownTenantField(request.resource);
  return field && request.action === "create" && !values.has(field) ? tenantParent(request) : undefined;
}

export function tenantRequired({ system }: Caller, resource: ResourceModel): Message {
  const label = labelOf(resource);
  // Commands and start-up make accounts too, and have no `records`.
  if (system && resource === resource.accounts?.users) return msg`value.required: Required.`;
  return system
    ? msg`tenant.requiredOfSystem: Required, since every ${{ label }} belongs to a tenant. Give it, or use records.inTenant(id).`
    : msg`tenant.required: Required, since every ${{ label }} belongs to a tenant, and you have chosen none to work in.`;
}

/** An account may have no tenant, as an administrator who sees all has none. */
export const mayLackTenant = (resource: ResourceModel, field: Field): boolean =>
  !field.required && resource === resource.accounts?.users;

/** For a create that names no tenant. Undefined where a later step takes it from the parent, or from a composite key. */
export function defaultTenant(
  caller: Caller,
  request: WriteRequest,
  field: Field,
  isImplied: boolean,
): Value | undefined {
  const { resource } = request;
  if (seesAllTenants(caller) && (isImplied || tenantParent(request))) return undefined;
  const tenant = tenantOf(caller);
  if (tenant !== undefined) {
    const value = tenantValue(field, tenant);
    if (value !== undefined) return value;
    throw invalidValue(msg`tenant.misfit: Cannot hold the tenant ${{ tenant: JSON.stringify(tenant) }}.`);
  }
  // A default is for the system, which has nobody to ask.
  const declared = caller.system ? (field.defaultValue ?? (field.makeDefault?.() as Value | undefined)) : undefined;
  if (declared !== undefined || mayLackTenant(resource, field)) return declared;
  throw invalidValue(tenantRequired(caller, resource));
}
