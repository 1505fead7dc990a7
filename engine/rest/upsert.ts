// `POST /api/items?upsert=sku`.
import { readBody } from "../http/body.js";
import type { Call } from "../http/call.js";
import { msg } from "../model/message.js";
import type { ResourceModel } from "../model/model.js";
import type { Id } from "../model/record-types.js";
import type { RecordData } from "../records/context.js";
import { accessDenied, passes } from "../records/plan/access.js";
import type { SelectRequest } from "../records/requests.js";
import { readKey } from "../records/write/upsert/key.js";
import { runUpsert } from "../records/write/upsert/upsert.js";
import { pathsForRules } from "./api-path.js";
import { expectedVersions } from "./versions.js";

/** A URL rule may open POST and close PATCH, and an upsert must be no way round it. */
function requirePatch({ runtime, user }: Call, { path }: ResourceModel, id: unknown): void {
  const paths = pathsForRules(runtime, { segments: [path, String(id as Id)], hasEscapedId: true });
  const rules = paths.flatMap((segments) => runtime.urlRulesFor("PATCH", ["api", ...segments]));
  if (!rules.every((grants) => passes({ user }, grants)))
    throw accessDenied({ user }, msg`action.useAddressToUpdate: update records at this address`);
}

export async function upsert(
  call: Call,
  resource: ResourceModel,
  names: readonly string[],
  select: SelectRequest,
): Promise<{ record: RecordData; isNew: boolean }> {
  const { context, request } = call;
  // Before the body is read.
  readKey(context.caller, resource, names);
  const data = await readBody(request);
  const versions = expectedVersions(request.headers["if-match"], data);
  const asked = { action: "create", resource, data, versions, upsert: names } as const;
  return runUpsert(context, asked, select, (id) => requirePatch(call, resource, id));
}
