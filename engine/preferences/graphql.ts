import { GraphQLBoolean } from "graphql";
import { optional, required } from "../graphql/schema/define.js";
import { defineResolverClass } from "../graphql/schema/resolver-class.js";
import { JsonScalar } from "../graphql/schema/scalars.js";
import { signedIn } from "../model/rules.js";
import { readPreferences, writePreferences } from "./store.js";

const COMMON = { rule: [signedIn], type: () => JsonScalar, required: true };

const PreferenceResolver = defineResolverClass([
  { ...COMMON, kind: "query", name: "preferences", resolve: (_source, _args, call) => readPreferences(call.context) },
  {
    ...COMMON,
    kind: "mutation",
    name: "setPreferences",
    description: "Null removes a name. Names that are not given stay, unless `replace` is set.",
    args: [required("values", JsonScalar), optional("replace", GraphQLBoolean)],
    resolve: (_source, { values, replace }: { values: unknown; replace?: boolean | null }, call) =>
      writePreferences(call.context, values, { replace: replace === true }),
  },
]);

export const resolvers = [PreferenceResolver];
