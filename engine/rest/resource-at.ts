import type { Call } from "../http/call.js";
import type { Endpoint, PathParameters } from "../http/endpoint.js";
import { apiError, msg, sentences } from "../model/message.js";
import type { ResourceModel } from "../model/model.js";
import { quote, suggestion } from "../model/suggest.js";

type Respond = (resource: ResourceModel, call: Call, parameters: PathParameters) => ReturnType<Endpoint["respond"]>;

export function resourceAt({ runtime }: Call, path = ""): ResourceModel {
  const { byPath } = runtime.engine.model;
  const resource = byPath.get(path);
  if (resource) return resource;
  const message = msg`route.unknownResource: There is no resource at ${{ path: quote(path) }}.`;
  throw apiError("NOT_FOUND", sentences(message, suggestion(path, byPath.keys())));
}

/** For an endpoint with `:resource` in its path. */
export function onResource(respond: Respond): Endpoint["respond"] {
  return (call, parameters) => respond(resourceAt(call, parameters.resource), call, parameters);
}
