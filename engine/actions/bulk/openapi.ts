import type { Json, OpenApiModule } from "../../http/feature.js";
import {
  type ActionFile,
  type ActionModel,
  type ActionProblem,
  type ActionRun,
  mayRunAsJob,
} from "../../model/actions.js";
import { ERROR_STATUS } from "../../model/errors.js";
import { LIMITS } from "../../model/limits.js";
import { anyone } from "../../model/rules.js";
import { actionInputSchema } from "../../rest/openapi/action-schemas.js";
import { createBody } from "../../rest/openapi/examples.js";
import {
  FLAG,
  ID,
  INSTANT,
  INTEGER,
  listOf,
  mapOf,
  OBJECT,
  objectOf,
  oneOf,
  ref,
  shape,
  TEXT,
} from "../../rest/openapi/json-schema.js";
import {
  accessOf,
  body,
  inPath,
  inQuery,
  type Operations,
  response,
  tagged,
  use,
} from "../../rest/openapi/operation.js";
import type { RUN_ENDPOINTS, START_ENDPOINTS } from "./feature.js";
import { bulkNameOf, hasBulkAddress } from "./kinds.js";

const PROBLEM = shape<ActionProblem>({
  id: ID,
  outcome: oneOf("skipped", "failed"),
  code: oneOf(...Object.keys(ERROR_STATUS)),
  message: TEXT,
});

const MEMBERS: Record<keyof ActionRun, Json> = {
  id: { ...TEXT, description: "Only a run that goes on as a job has one." },
  resource: TEXT,
  action: TEXT,
  createdAt: INSTANT,
  state: oneOf("waiting", "running", "done", "failed", "stopped"),
  total: INTEGER,
  done: INTEGER,
  skipped: INTEGER,
  failed: INTEGER,
  problems: {
    ...listOf(PROBLEM),
    description: "The first of the records that were skipped, and of those that failed.",
  },
  message: { ...TEXT, description: "What the action gave, or why the run ended early." },
  file: shape<ActionFile>({ name: TEXT, type: TEXT, base64: TEXT }),
  download: { ...shape({ name: TEXT, type: TEXT, size: INTEGER, url: TEXT }), description: "A job's file, for a day." },
};

const RUN = ref("Haricot_ActionRun");
const AS_BASE64 = inQuery("file", "Gives the action's file as `file` on the run.", oneOf("base64"));

function choiceSchema(action: ActionModel, needsInput: boolean): Json {
  const { resource, input } = action;
  const members = {
    ids: { ...listOf(resource.key.type.jsonSchema), maxItems: LIMITS.actionIds, description: "Give this or `filter`." },
    versions: { ...mapOf(TEXT), description: "By id. A record that has another version is skipped." },
    filter: { ...OBJECT, description: "As for a list. `{}` chooses all." },
    q: TEXT,
    ...(resource.archive && { archived: { anyOf: [FLAG, oneOf("all")] } }),
    ...(input.length > 0 && { input: actionInputSchema(action) }),
  };
  return objectOf(members, needsInput ? ["input"] : []);
}

function startOperation(action: ActionModel): Json {
  const { resource, label, description, access, input, on, run } = action;
  const { security, description: openTo } = accessOf(access);
  const needsInput = input.some(({ needsValue }) => needsValue);
  const content = { "application/json": { schema: RUN }, ...(run && { "*/*": {} }) };
  // An example that is tried out must not act on every record.
  const example = { ids: [], ...(needsInput && { input: createBody(resource, 0, input) }) };
  const choice = body(choiceSchema(action, needsInput), example);
  return {
    operationId: `${bulkNameOf(action)}_run`,
    summary: on === "resource" ? label : `${label}: many ${resource.pluralLabel.toLowerCase()}`,
    tags: [resource.pluralLabel],
    security,
    description: [description, openTo].filter(Boolean).join("\n\n"),
    parameters: [...use("Idempotency-Key"), ...(run ? [AS_BASE64] : [])],
    requestBody: on === "resource" ? { ...body(actionInputSchema(action)), required: needsInput } : choice,
    responses: {
      200: {
        description: run ? "The run, which has ended, or the action's file." : "The run, which has ended.",
        content,
      },
      ...(mayRunAsJob(action) && { 202: response("The run, which goes on as a job.", RUN) }),
    },
  };
}

export const STARTS: OpenApiModule = {
  schemas: { Haricot_ActionRun: objectOf(MEMBERS, ["state"]) },
  operations: {
    start: ({ actions }) =>
      Object.fromEntries([...actions.values()].filter(hasBulkAddress).map((one) => [one.name, startOperation(one)])),
  } satisfies Operations<typeof START_ENDPOINTS>,
};

const operation = (id: string, summary: string, rest: Json): Json =>
  tagged("Action runs")(`haricot_${id}`, summary, [anyone], {
    description: "Open to whoever started the run, and to the administrators of its tenant.",
    parameters: [inPath("id")],
    responses: { 200: response("The run.", RUN) },
    ...rest,
  });

export const RUNS: OpenApiModule = {
  operations: {
    list: operation("listActionRuns", "List your own runs", {
      description: "Those that have not ended, and then the newest.",
      parameters: [],
      responses: { 200: response("The runs.", shape({ data: listOf(RUN) })) },
    }),
    read: operation("getActionRun", "See how far a run has come", { parameters: [inPath("id"), AS_BASE64] }),
    stop: operation("stopActionRun", "Stop a run, and keep what it has done", {}),
    file: operation("getActionRunFile", "Fetch the file that a run has made", {
      description: "Open to whoever started the run.",
      responses: {
        200: { description: "The file, as an attachment.", content: { "*/*": {} } },
        302: response("The file is in the bucket."),
      },
    }),
  } satisfies Operations<typeof RUN_ENDPOINTS>,
};
