import { readBody } from "../http/body.js";
import type { Endpoints, PathParameters } from "../http/endpoint.js";
import type { Feature } from "../http/feature.js";
import { json, noContent } from "../http/messages.js";
import { addressOf, type FileAddress, parseAddress } from "../model/fields/file-address.js";
import { apiError, msg } from "../model/message.js";
import { FILE_TABLE, HOLDER_TABLE } from "./tables.js";
import { uploadSteps } from "./write-steps.js";

function addressIn({ id = "", name = "" }: PathParameters): FileAddress {
  const address = parseAddress(addressOf({ id, name }));
  if (address) return address;
  throw apiError("NOT_FOUND", msg`file.badAddress: This is no file's address. Use a field's value as it stands.`);
}

const TRANSFER = { path: "/files/:id/:name", isTransfer: true };

export const FILE_ENDPOINTS = {
  start: {
    method: "POST",
    path: "/files",
    takesKey: true,
    respond: async (call) =>
      json(201, await (await import("./start-upload.js")).startUpload(call, await readBody(call.request))),
  },
  withdraw: {
    method: "DELETE",
    path: "/-/uploads/:id",
    respond: async (call, { id = "" }) => (await import("./withdraw.js")).withdraw(call, id).then(noContent),
  },
  read: {
    ...TRANSFER,
    method: "GET",
    respond: async (call, parameters) => (await import("./serve.js")).serve(call, addressIn(parameters)),
  },
  send: {
    ...TRANSFER,
    method: "PUT",
    anonymous: true,
    respond: async (call, parameters) => (await import("./receive.js")).receive(call, addressIn(parameters)),
  },
} satisfies Endpoints;

export const FILES: Feature = {
  tables: [FILE_TABLE, HOLDER_TABLE],
  writeSteps: uploadSteps,
  endpoints: FILE_ENDPOINTS,
  openApi: () => import("./openapi.js"),
  graphql: () => import("./graphql.js"),
};
