import { GraphQLID, GraphQLInt, type GraphQLResolveInfo, GraphQLString } from "graphql";
import type { App } from "../../app.js";
import { readRowArguments, type RowArguments } from "../../graphql/arguments.js";
import { resourceOf } from "../../graphql/operations.js";
import { ACTION_FILE_TYPE, inputArgs } from "../../graphql/schema/action-types.js";
import { archivedArgs } from "../../graphql/schema/archive-types.js";
import {
  type AnyClass,
  defineInput,
  defineObject,
  type FieldDefinition,
  ID_ARG,
  once,
  optional,
  required,
} from "../../graphql/schema/define.js";
import { givingWay } from "../../graphql/schema/own-operations.js";
import type { OperationDefinition } from "../../graphql/schema/resolver-class.js";
import { typesOf } from "../../graphql/schema/resource-types.js";
import { DateTimeScalar } from "../../graphql/schema/scalars.js";
import type { Call } from "../../http/call.js";
import type { GraphqlModule } from "../../http/feature.js";
import type { ActionModel, ActionRun } from "../../model/actions.js";
import { stringifyExactly } from "../../model/exact-json.js";
import type { ResourceModel } from "../../model/model.js";
import { anyone } from "../../model/rules.js";
import { actionNamed } from "../../records/actions/run-action.js";
import type { BulkRequest } from "./choose.js";
import { startOnce } from "./from-request.js";
import { bulkNameOf, hasBulkAddress } from "./kinds.js";
import { readFile } from "./runs/kept-file.js";
import { getRun, listRuns, stopRun } from "./runs/manage.js";
import { startAction } from "./start.js";

interface StartArguments extends RowArguments {
  readonly ids?: readonly string[] | null;
  readonly versions?: readonly { readonly id: string; readonly version: string }[] | null;
  readonly input?: object | null;
}

const text = (name: string, description?: string): FieldDefinition => required(name, GraphQLString, description);

const PROBLEM = defineObject("Haricot_ActionProblem", [
  ID_ARG,
  text("outcome", "skipped or failed."),
  text("code"),
  text("message"),
]);

const DOWNLOAD = defineObject("Haricot_ActionDownload", [
  text("name"),
  text("type"),
  required("size", GraphQLInt),
  text("url"),
]);

const fileOf = ({ id, file, download }: ActionRun, _args: object, { runtime, context }: Call): unknown =>
  file ?? (download && readFile(runtime, context, id));

const RUN = defineObject("Haricot_ActionRun", [
  optional("id", GraphQLID, "Only a run that goes on as a job has one."),
  optional("resource", GraphQLString),
  optional("action", GraphQLString),
  optional("createdAt", DateTimeScalar),
  text("state", "waiting, running, done, failed or stopped."),
  ...["total", "done", "skipped", "failed"].map((name) => optional(name, GraphQLInt)),
  optional("problems", [PROBLEM], "The first of the records that were skipped, and of those that failed."),
  optional("message", GraphQLString, "What the action gave, or why the run ended early."),
  { ...optional("file", ACTION_FILE_TYPE), resolve: fileOf },
  optional("download", DOWNLOAD, "Where a job's file is, for a day."),
]);

const VERSION = defineInput("Haricot_RecordVersion", [ID_ARG, text("version")]);

function choiceArgs(resource: ResourceModel): FieldDefinition[] {
  return [
    optional("ids", [GraphQLID], "Give this or filter."),
    optional("versions", [VERSION], "With ids. A record that has another version is skipped."),
    optional("filter", typesOf(resource).filter, "{} chooses all."),
    optional("q", GraphQLString),
    ...archivedArgs(resource),
  ];
}

function requestIn(args: StartArguments): BulkRequest {
  const { filter, q, archived } = readRowArguments(args);
  const versions = args.versions && Object.fromEntries(args.versions.map(({ id, version }) => [id, version]));
  return { ids: args.ids, versions, filter, q, archived, input: args.input };
}

function startOperation(declared: ActionModel): OperationDefinition {
  const { resource, name, on, access, description } = declared;
  // A run on each record is more than one transaction, so it takes its key itself. The others join the request's.
  const ignoresKey = on === "record";
  return {
    ...required(bulkNameOf(declared), RUN, description),
    kind: "mutation",
    rule: access,
    args: [...(on === "resource" ? [] : choiceArgs(resource)), ...inputArgs(declared)],
    ignoresKey,
    async resolve(_source, args: StartArguments, call: Call, info: GraphQLResolveInfo) {
      const action = actionNamed(call.context, resourceOf(call, resource.class), name);
      if (!ignoresKey) return startAction(call.runtime, call.context, action, requestIn(args));
      return (await startOnce(call, action, requestIn(args), stringifyExactly([info.path.key, info.fieldName, args])))
        .run;
    },
  };
}

const resolversOf = once((_type: AnyClass, { actions }: ResourceModel) =>
  givingWay([...actions.values()].filter(hasBulkAddress).map(startOperation)),
);

export const startsOf = ({ model }: App): GraphqlModule => ({
  overridableResolvers: model.resources.flatMap((resource) => resolversOf(resource.class, resource)),
});

const byId =
  (operation: typeof getRun): OperationDefinition["resolve"] =>
  (_source, { id }: { id: string }, { context }) =>
    operation(context, id);

const OPEN = { rule: [anyone] };

export const RUNS: GraphqlModule = {
  overridableResolvers: givingWay([
    {
      ...OPEN,
      kind: "query",
      ...required("actionRun", RUN, "For its starter, and administrators."),
      args: [ID_ARG],
      resolve: byId(getRun),
    },
    {
      ...OPEN,
      kind: "query",
      ...required("actionRuns", [RUN], "The caller's own: those that have not ended, and then the newest."),
      resolve: (_source, _args, { context }) => listRuns(context),
    },
    {
      ...OPEN,
      kind: "mutation",
      ...required("stopActionRun", RUN, "What it has done stays."),
      args: [ID_ARG],
      resolve: byId(stopRun),
    },
  ]),
};
