import { readBody } from "../http/body.js";
import { json, noContent } from "../http/messages.js";
import { ApiError } from "../model/errors.js";
import { addressOf, type FileAddress, parseAddress } from "../model/fields/file-address.js";
import type { Endpoint, PathParameters } from "./endpoint.js";

const path = "/files/:id/:name";

function addressIn({ id = "", name = "" }: PathParameters): FileAddress {
  const address = parseAddress(addressOf({ id, name }));
  if (address) return address;
  throw new ApiError("NOT_FOUND", "This is no file's address. Use a field's value as it stands.");
}

export const UPLOAD_ENDPOINT: Endpoint = {
  method: "POST",
  path: "/files",
  async respond(call) {
    const { startUpload } = await import("./files/start-upload.js");
    return json(201, await startUpload(call, await readBody(call.request)));
  },
};

export const WITHDRAW_ENDPOINT: Endpoint = {
  method: "DELETE",
  path: "/-/uploads/:id",
  async respond({ context }, { id = "" }) {
    const { withdraw } = await import("./files/withdraw.js");
    await withdraw(context, id);
    return noContent();
  },
};

/** They carry bytes, and take no Idempotency-Key. */
export const FILE_ENDPOINTS: readonly Endpoint[] = [
  {
    method: "GET",
    path,
    isTransfer: true,
    respond: async (call, parameters) => (await import("./files/serve.js")).serve(call, addressIn(parameters)),
  },
  {
    method: "PUT",
    path,
    isTransfer: true,
    anonymous: true,
    respond: async (call, parameters) => (await import("./files/receive.js")).receive(call, addressIn(parameters)),
  },
];
