import type { Call } from "../http/call.js";
import { type HttpResponse, json } from "../http/messages.js";
import { mayGet } from "../http/read-rule.js";
import { TextValue } from "../model/field-type.js";
import { badRequest, msg } from "../model/message.js";
import type { ResourceModel } from "../model/model.js";
import type { Context } from "../records/context.js";
import { getRecord } from "../records/get.js";
import { permissionFor, requireScope } from "../records/plan/access.js";
import { readQuery } from "./query.js";

// One request must not take all of the pool's connections.
const AT_ONCE = 4;

async function findIn(context: Context, resource: ResourceModel, id: TextValue): Promise<object[]> {
  const scope = requireScope(context.caller, resource);
  const title = resource.title.filter((field) => scope.canRead(field)).map(({ name }) => name);
  const record = await getRecord(context, resource, id, { fields: [...new Set(["id", ...title])] });
  return record ? [{ resource: resource.path, record }] : [];
}

/** The records that have an id, whatever their resource. It gives what a GET of each would, and so passes its URL rules. */
export async function find(call: Call): Promise<HttpResponse> {
  const { context, request } = call;
  const query = readQuery(request.query, ["id", "resource"]);
  const [text, named] = [query.text("id"), query.names("resource")];
  if (!text) throw badRequest("id", msg`find.noId: Give the id to look for.`);
  const id = new TextValue(text);
  const resources = context.engine.model.resources.filter(
    (resource) =>
      (named?.includes(resource.path) ?? true) &&
      resource.key.parse(id) !== undefined &&
      permissionFor(context.caller, resource, "read") &&
      mayGet(call, resource.path, text),
  );
  const data: object[] = [];
  for (let start = 0; start < resources.length; start += AT_ONCE) {
    const some = resources.slice(start, start + AT_ONCE);
    data.push(...(await Promise.all(some.map((resource) => findIn(context, resource, id)))).flat());
  }
  return json(200, { data });
}
