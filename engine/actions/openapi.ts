import type { Json } from "../http/feature.js";
import { type ActionModel, mutationName } from "../model/actions.js";
import type { ResourceModel } from "../model/model.js";
import { actionInputSchema } from "../rest/openapi/action-schemas.js";
import { oneOf, ref, TEXT } from "../rest/openapi/json-schema.js";
import { accessOf, body, inQuery, type Operations, use } from "../rest/openapi/operation.js";
import type { ARCHIVE_ENDPOINTS } from "./archive-feature.js";
import type { ACTION_ENDPOINTS } from "./feature.js";

const VERSION = { version: { ...TEXT, description: "Runs only if the record still has it." } };
const FILE_PARAMETER = inQuery("file", "Gives the action's file as `_file` on the record.", oneOf("base64"));

function actionOperation(action: ActionModel): Json {
  const { resource, label, description, access, input, when, run, builtIn } = action;
  const { security, description: openTo } = accessOf(access);
  const one = resource.label.toLowerCase();
  const content = { "application/json": { schema: ref(resource.name) }, ...(run && { "*/*": {} }) };
  const notes = [
    description,
    (when ?? builtIn) && `It gives 409 where the ${one} is not in the state that it needs.`,
    openTo,
  ];
  return {
    operationId: mutationName(action),
    summary: `${label}: one ${one}`,
    tags: [resource.pluralLabel],
    security,
    description: notes.filter(Boolean).join("\n\n"),
    parameters: [...use("If-Match", "include", "fields", "Idempotency-Key"), ...(run ? [FILE_PARAMETER] : [])],
    requestBody: { ...body(actionInputSchema(action, VERSION)), required: input.some(({ needsValue }) => needsValue) },
    responses: { 200: { description: run ? `The ${one}, or the action's file.` : `The ${one}.`, content } },
  };
}

export const operations: Operations<typeof ACTION_ENDPOINTS> = {
  run: ({ actions }) =>
    Object.fromEntries(
      [...actions].flatMap(([name, one]) =>
        one.on === "record" && !one.builtIn ? [[name, actionOperation(one)]] : [],
      ),
    ),
};

/** A built-in action is described at its short address alone. */
function shortOperation({ actions }: ResourceModel, name: string): Json | undefined {
  const action = actions.get(name);
  return action?.builtIn && actionOperation(action);
}

export const archiveOperations: Operations<typeof ARCHIVE_ENDPOINTS> = {
  archive: (resource) => shortOperation(resource, "archive"),
  unarchive: (resource) => shortOperation(resource, "unarchive"),
};
