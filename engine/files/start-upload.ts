import { randomBytes } from "node:crypto";
import type { Call } from "../http/call.js";
import { clientAddress, networkOf } from "../http/client-address.js";
import type { UploadRules } from "../model/field-type.js";
import { sizeProblem } from "../model/fields/file.js";
import { addressOf } from "../model/fields/file-address.js";
import { integerType } from "../model/fields/integer.js";
import { textType } from "../model/fields/text.js";
import { safeName } from "../model/file-name.js";
import { LIMITS } from "../model/limits.js";
import { apiError, invalidInput, msg, sentences } from "../model/message.js";
import type { Field, ResourceModel } from "../model/model.js";
import { quote, suggestion } from "../model/suggest.js";
import type { Context } from "../records/context.js";
import { passesWriteRule, permissionFor, requirePermission, writeDenied } from "../records/plan/access.js";
import { requireAction, unknownAction } from "../records/plan/action-rules.js";
import { readFields } from "../rest/read-fields.js";
import type { UploadTarget } from "../storage/storage.js";
import { clearFiles } from "./clear.js";
import { countWaiting, insertFile, keyOf, SEND_SECONDS, uploaderOf } from "./file-table.js";

interface StartedUpload extends UploadTarget {
  /** What to write to the field, once the bytes have been sent. */
  readonly value: string;
}

const REQUEST = {
  resource: { type: textType() },
  action: { type: textType(), optional: true },
  field: { type: textType() },
  name: { type: textType({ max: 1_000 }) },
  size: { type: integerType({ min: 0 }) },
};

interface UploadRequest {
  readonly resource: string;
  readonly action?: string;
  readonly field: string;
  readonly name: string;
  readonly size: number;
}

function inputField(
  { caller }: Context,
  resource: ResourceModel,
  actionName: string,
  name: string,
): [Field, UploadRules] {
  const action = resource.actions.get(actionName);
  if (!action)
    throw invalidInput({
      action: unknownAction(resource, actionName),
    });
  requireAction(caller, action);
  const field = action.input.find((one) => one.name === name);
  if (field?.type.upload) return [field, field.type.upload];
  throw invalidInput({
    field: msg`upload.unknownInput: ${{ action: actionName }} has no file or image input ${{ name: quote(name) }}.`,
  });
}

/** Only a caller who may write the field, or run the action whose input it is, may upload for it. */
function writableField(context: Context, { resource: path, action, field: name }: UploadRequest): [Field, UploadRules] {
  const { engine, caller } = context;
  const resource = engine.model.byPath.get(path);
  if (!resource) {
    const hint = suggestion(path, engine.model.byPath.keys());
    const message = msg`upload.unknownResource: There is no resource ${{ path: quote(path) }}.`;
    throw invalidInput({ resource: sentences(message, hint) });
  }
  if (action !== undefined) return inputField(context, resource, action, name);
  if (!permissionFor(caller, resource, "create")) requirePermission(caller, resource, "update");
  const field = resource.fields.find((one) => one.name === name);
  if (!field?.type.upload)
    throw invalidInput({
      field: msg`upload.unknownField: ${{ resource: resource.name }} has no file or image field ${{ name: quote(name) }}.`,
    });
  if (field.readOnly || !passesWriteRule(caller, resource, field)) throw writeDenied(caller, resource, field);
  return [field, field.type.upload];
}

export async function startUpload({ context, request, runtime, log }: Call, body: unknown): Promise<StartedUpload> {
  const { db, caller, transaction } = context;
  const asked = readFields(body, REQUEST) as UploadRequest;
  const [field, rules] = writableField(context, asked);
  const id = randomBytes(16).toString("hex");
  const { max } = (field.type.element ?? field.type).rules;
  const name = safeName(asked.name, Number(max) - addressOf({ id, name: "" }).length);
  const problem = sizeProblem(name, asked.size, rules);
  const code = asked.size > 0 ? "TOO_LARGE" : "VALIDATION_FAILED";
  if (problem) throw apiError(code, problem, { errors: { [field.name]: problem } });
  const { links } = await runtime.storage();
  const uploader = uploaderOf(caller, networkOf(clientAddress(request, runtime.settings.security.trustedProxies)));
  const allowance = caller.user ? LIMITS.waitingUploads : LIMITS.waitingGuestUploads;
  if ((await countWaiting(db, uploader)) >= allowance) {
    const message = msg`upload.tooMany: ${{ count: allowance }} of your uploads are in no record yet. Attach them, or wait a day.`;
    throw apiError("RATE_LIMITED", message);
  }
  await insertFile(db, { id, name }, asked.size, uploader);
  if (transaction) transaction.afterCommit.push(() => clearFiles(runtime, log));
  else await clearFiles(runtime, log);

  const value = addressOf({ id, name });
  const target = await links?.upload(keyOf(id), asked.size, SEND_SECONDS);
  return { value, ...(target ?? { url: value, method: "PUT", headers: {} }) };
}
