import { readBody } from "../http/body.js";
import type { Call } from "../http/call.js";
import type { Endpoint } from "../http/endpoint.js";
import { hasIdempotencyKey, respondOnce } from "../http/idempotency-key.js";
import { type HttpResponse, json, noContent } from "../http/messages.js";
import { readQuery } from "../rest/query.js";
import { CRITERIA_NAMES, listDeliveries, readDelivery } from "./manage/history.js";
import { discardDeliveries, replayDeliveries, replayDelivery, testWebhook } from "./manage/replay.js";
import { listEventTypes, listWebhooks, readWebhook } from "./manage/show.js";
import { changeWebhook, createWebhook, deleteWebhook, rotateWebhookSecret } from "./manage/webhooks.js";
import type { Webhook, WebhookWithSecret } from "./types.js";

type Respond = Endpoint["respond"];

const PAGING = ["limit", "after"];

/** Under an Idempotency-Key the response is stored without its secret, so a repeat gets the endpoint alone. */
async function withSecretOnce(
  call: Call,
  make: (body: unknown) => Promise<WebhookWithSecret>,
  respond: (webhook: Webhook) => HttpResponse,
): Promise<HttpResponse> {
  const body = await readBody(call.request);
  if (!hasIdempotencyKey(call)) return respond(await make(body));
  let made: WebhookWithSecret | undefined;
  const stored = await respondOnce(call, async () => {
    const { secret: _, ...webhook } = (made = await make(body));
    return respond(webhook);
  });
  return made && !stored.headers["idempotent-replayed"] ? respond(made) : stored;
}

function created(webhook: Webhook): HttpResponse {
  const response = json(201, webhook);
  return { ...response, headers: { ...response.headers, location: `/api/-/webhooks/${webhook.id}` } };
}

export const list: Respond = async (call) =>
  json(200, await listWebhooks(call, readQuery(call.request.query, PAGING).paging()));

export const create: Respond = (call) => withSecretOnce(call, (body) => createWebhook(call, body), created);

export const eventTypes: Respond = (call) => json(200, { data: listEventTypes(call) });

export const read: Respond = async (call, { id = "" }) => json(200, await readWebhook(call, id));

export const change: Respond = async (call, { id = "" }) =>
  json(200, await changeWebhook(call, id, await readBody(call.request)));

export const remove: Respond = (call, { id = "" }) => deleteWebhook(call, id).then(noContent);

export const rotateSecret: Respond = (call, { id = "" }) =>
  withSecretOnce(
    call,
    (body) => rotateWebhookSecret(call, id, body),
    (webhook) => json(200, webhook),
  );

export const test: Respond = async (call, { id = "" }) => json(200, await testWebhook(call, id));

export const replayMany: Respond = async (call, { id = "" }) =>
  json(200, await replayDeliveries(call, id, await readBody(call.request)));

export const discard: Respond = async (call, { id = "" }) =>
  json(200, await discardDeliveries(call, id, await readBody(call.request)));

export const deliveries: Respond = async (call, { id = "" }) => {
  const query = readQuery(call.request.query, [...PAGING, ...CRITERIA_NAMES]);
  const criteria = Object.fromEntries(CRITERIA_NAMES.map((name) => [name, query.text(name) || undefined]));
  return json(200, await listDeliveries(call, id, criteria, query.paging()));
};

export const delivery: Respond = async (call, { id = "", delivery: own = "" }) =>
  json(200, await readDelivery(call, id, own));

export const replay: Respond = async (call, { id = "", delivery: own = "" }) =>
  json(200, await replayDelivery(call, id, own));
