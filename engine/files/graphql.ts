import { GraphQLInt, GraphQLString } from "graphql";
import { defineObject, optional, required } from "../graphql/schema/define.js";
import { defineResolverClass } from "../graphql/schema/resolver-class.js";
import { JsonScalar } from "../graphql/schema/scalars.js";
import { anyone } from "../model/rules.js";

const StartedUpload = defineObject("StartedUpload", [
  required("value", GraphQLString, "Write it to the field, once the bytes have been sent."),
  required("url", GraphQLString, "Send the bytes here. It is a path on this server, or an address in the bucket."),
  required("method", GraphQLString),
  required("headers", JsonScalar),
]);

const UploadResolver = defineResolverClass([
  {
    ...required("startUpload", StartedUpload, "Open to whoever may write the field."),
    kind: "mutation",
    rule: [anyone],
    args: [
      required("resource", GraphQLString, "As in its path: `books`."),
      required("field", GraphQLString),
      required("name", GraphQLString, "The file's name."),
      required("size", GraphQLInt, "In bytes, exactly."),
      optional("action", GraphQLString, "Where the field is in the input of one of the resource's actions."),
    ],
    resolve: async (_source, args: object, call) => (await import("./start-upload.js")).startUpload(call, { ...args }),
  },
]);

export const resolvers = [UploadResolver];
