import type { Json } from "../http/feature.js";
import { anyone } from "../model/rules.js";
import { creatable } from "../rest/openapi/examples.js";
import { BYTES, INTEGER, mapOf, shape, TEXT } from "../rest/openapi/json-schema.js";
import { body, type Example, inPath, type Operations, response, securityOf, use } from "../rest/openapi/operation.js";
import type { FILE_ENDPOINTS } from "./feature.js";

const REQUEST = shape(
  {
    resource: { ...TEXT, description: "As in its path: `books`." },
    field: TEXT,
    name: { ...TEXT, description: "The file's name." },
    size: { ...INTEGER, description: "In bytes, exactly." },
    action: { ...TEXT, description: "Where the field is in the input of one of the resource's actions." },
  },
  ["action"],
);
const STARTED = shape({
  value: { ...TEXT, description: "Write it to the field, once the bytes have been sent." },
  url: { ...TEXT, description: "Send the bytes here. It is a path on this server, or an address in the bucket." },
  method: TEXT,
  headers: mapOf(TEXT),
});
const ADDRESS = [inPath("id"), inPath("name")];

const example: Example = (resources) =>
  creatable(resources).flatMap(({ path, fields }) =>
    fields.flatMap(({ name, readOnly, type: { upload: rules } }) =>
      rules && !readOnly ? { resource: path, field: name, name: `example.${rules.kinds?.[0] ?? "txt"}`, size: 1 } : [],
    ),
  )[0];

function operation(operationId: string, summary: string, openTo: string | undefined, rest: Json): Json {
  const description = openTo && `Open to: ${openTo}.`;
  return { operationId, summary, description, tags: ["Files"], security: securityOf([anyone]), ...rest };
}

export const operations: Operations<typeof FILE_ENDPOINTS> = {
  start: operation("startUpload", "Start an upload", "whoever may write the field", {
    parameters: use("Idempotency-Key"),
    requestBody: body(REQUEST, example),
    responses: { 201: response("Where to send the bytes.", STARTED) },
  }),
  withdraw: operation(
    "withdrawUploadedFile",
    "Withdraw an upload that is in no record",
    "its uploader, who with a bucket must be an administrator",
    { parameters: [inPath("id")], responses: { 204: response("It is gone.") } },
  ),
  read: operation("readUploadedFile", "Read a file", "whoever may read a field that holds it", {
    parameters: ADDRESS,
    responses: {
      200: { description: "The file.", content: { "*/*": { schema: BYTES } } },
      302: response("A short-lived address in the bucket."),
      304: response("Unchanged."),
    },
  }),
  send: operation("sendUploadedFile", "Send an upload's bytes, where its url leads here", undefined, {
    security: [{}],
    parameters: ADDRESS,
    requestBody: { required: true, content: { "application/octet-stream": { schema: BYTES } } },
    responses: { 204: response("They have arrived.") },
  }),
};
