import type { App } from "../app.js";
import { lookAhead } from "../graphql/look-ahead.js";
import { type Operation, versionsOf, type WriteArguments } from "../graphql/operations.js";
import { inputArgs } from "../graphql/schema/action-types.js";
import { type AnyClass, ID_ARG, once, required, VERSION_ARG } from "../graphql/schema/define.js";
import { defineResolverClass, on } from "../graphql/schema/resolver-class.js";
import { typesOf } from "../graphql/schema/resource-types.js";
import type { GraphqlModule } from "../http/feature.js";
import { type ActionModel, mutationName } from "../model/actions.js";
import type { ResourceModel } from "../model/model.js";
import { actionNamed, runAction } from "../records/actions/run-action.js";

function defineMutation(action: ActionModel): AnyClass {
  const { record } = typesOf(action.resource);
  const run: Operation<WriteArguments & { input?: object | null }> = (resource, args, { context }, info) => {
    const target = { id: args.id, versions: versionsOf(args) };
    const select = lookAhead(resource, info.fieldNodes, info);
    return runAction(context, actionNamed(context, resource, action.name), target, args.input, select);
  };
  const args = [ID_ARG, ...inputArgs(action), VERSION_ARG];
  const field = required(mutationName(action), record, action.description);
  return defineResolverClass([{ ...field, kind: "mutation", rule: action.access, args, resolve: on(record, run) }]);
}

const mutationsOf = once((_type: AnyClass, { actions }: ResourceModel) =>
  [...actions.values()].flatMap((action) =>
    action.on === "record" ? { builtIn: action.builtIn, resolver: defineMutation(action) } : [],
  ),
);

export function moduleFor({ model }: App): GraphqlModule {
  const all = model.resources.flatMap((resource) => mutationsOf(resource.class, resource));
  return {
    resolvers: all.flatMap(({ builtIn, resolver }) => (builtIn ? [] : resolver)),
    overridableResolvers: all.flatMap(({ builtIn, resolver }) => (builtIn ? resolver : [])),
  };
}
