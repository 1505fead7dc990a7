import type { GraphQLSchema } from "graphql";
import { createCall, type Session } from "../../auth/public.js";
import { buildAppSchema } from "../../graphql/schema/build-schema.js";
import type { Call } from "../../http/call.js";
import type { HttpRequest } from "../../http/messages.js";
import type { RequestLog } from "../../http/request-log.js";
import type { Runtime } from "../../http/runtime.js";
import type { SignedInUser } from "../../model/rules.js";
import { socketRule } from "../socket-rule.js";
import { operationReader, type ReadOperation } from "./operation.js";

/** What both kinds of socket need of a running application. Made once per process. */
export interface Live {
  readonly runtime: Runtime;
  readonly schema: GraphQLSchema;
  readonly readOperation: ReadOperation;
  /** The most that a socket takes as one result. */
  readonly payloadBytes: number;
  /** By the URL rules for `/graphql`. */
  readonly admits: (user: SignedInUser | undefined) => boolean;
  /** For resolvers. It has nothing of the socket's own request, since many sockets share one result. */
  readonly callFor: (session: Session | undefined, log?: RequestLog) => Call;
}

export const NO_REQUEST: HttpRequest = {
  method: "GET",
  path: "/graphql",
  query: "",
  headers: {},
  address: "",
  secure: false,
  body: () => Promise.resolve(new Uint8Array()),
};

export async function createLive(runtime: Runtime, payloadBytes: number): Promise<Live> {
  const { app } = runtime;
  const schema = await buildAppSchema(app, runtime.features);
  return {
    runtime,
    schema,
    payloadBytes,
    readOperation: operationReader(app.model, schema),
    admits: socketRule(runtime),
    callFor: (session, log) => createCall(runtime, { ...NO_REQUEST, log }, session),
  };
}
