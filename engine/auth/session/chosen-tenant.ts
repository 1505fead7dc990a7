// An administrator who has no tenant can act inside one. It takes no statement: the id is only checked for its form.
import type { AccountsModel } from "../../model/accounts-model.js";
import { apiError, badRequest, msg } from "../../model/message.js";
import type { Field } from "../../model/model.js";
import type { Id } from "../../model/record-types.js";
import { quote } from "../../model/suggest.js";
import { isSameTenant, tenantValue } from "../../model/tenancy.js";
import { seesAllTenants } from "../../records/plan/tenant-rows.js";
import type { Session } from "./sessions.js";

const NAME = "Haricot-Tenant";
const LONGEST_ID = 255;

function decoded(text: string): string | undefined {
  try {
    return decodeURIComponent(text);
  } catch {
    return undefined;
  }
}

function readTenant(field: Field, text: string): Id {
  const plain = decoded(text);
  const { column } = field.type;
  const longest = ("length" in column ? column.length : undefined) ?? LONGEST_ID;
  // oxlint-disable-next-line no-control-regex
  const fits = plain !== undefined && Array.from(plain).length <= longest && !/[\0-\x1f]/.test(plain);
  const id = fits ? tenantValue(field, plain) : undefined;
  if (id !== undefined) return id as Id;
  const message = msg`tenant.badId: ${{ text: quote(text) }} cannot be a tenant's id. Send one as an account has it in ${{ field: field.name }}, URL-encoded.`;
  throw badRequest(NAME, message);
}

/**
 * The session as it acts with the text of a `Haricot-Tenant` header, which an application without tenants ignores. Throws
 * where the text is no id, and where anyone but an administrator with no tenant names another than their own.
 */
export function withChosenTenant<S extends Session | undefined>(
  accounts: AccountsModel | undefined,
  session: S,
  text: string | undefined,
): S {
  if (!accounts?.tenant || !text) return session;
  const tenant = readTenant(accounts.tenant, text);
  if (session && seesAllTenants({ user: session.user }))
    return { ...session, user: Object.freeze({ ...session.user, tenant }), choseTenant: true };
  const own = session?.user.tenant ?? undefined;
  if (own !== undefined && isSameTenant(own, tenant)) return session;
  const message = msg`tenant.cannotChoose: Only an administrator who has no tenant may choose one. Leave ${{ header: NAME }} out, or name your own.`;
  throw apiError("FORBIDDEN", message);
}
