import { GraphQLInt, GraphQLString } from "graphql";
import { defineArgs, defineObject, type FieldDefinition } from "../graphql/schema/define.js";
import { defineResolverClass } from "../graphql/schema/resolver-class.js";
import { JsonScalar } from "../graphql/schema/scalars.js";
import { anyone } from "../model/rules.js";

const text = (name: string, description?: string): FieldDefinition => ({
  name,
  type: () => GraphQLString,
  required: true,
  description,
});

const StartedUpload = defineObject("StartedUpload", [
  text("value", "Write it to the field, once the bytes have been sent."),
  text("url", "Send the bytes here. It is a path on this server, or an address in the bucket."),
  text("method"),
  { name: "headers", type: () => JsonScalar, required: true },
]);

const UploadResolver = defineResolverClass([
  {
    kind: "mutation",
    name: "startUpload",
    description: "Open to whoever may write the field.",
    rule: [anyone],
    type: () => StartedUpload,
    required: true,
    args: defineArgs([
      text("resource", "As in its path: `books`."),
      text("field"),
      text("name", "The file's name."),
      { name: "size", type: () => GraphQLInt, required: true, description: "In bytes, exactly." },
    ]),
    resolve: async (_source, args: object, call) => (await import("./start-upload.js")).startUpload(call, { ...args }),
  },
]);

export const resolvers = [UploadResolver];
