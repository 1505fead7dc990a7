import type { Delivery, DeliveryState, Webhook } from "../../engine/webhooks/types.js";
import { type Action, useAction } from "../account/use-action.js";
import { request, type RequestOptions } from "../api/request.js";
import { useAfterWrite } from "../api/use-after-write.js";
import { deliveryPath, webhookPath } from "./queries.js";
import { LIST_ADDRESS, messages, nameOf, titleOf } from "./wording.js";

export interface EndpointActions {
  readonly action: Action;
  readonly setEnabled: (enabled: boolean) => void;
  readonly test: (show: (delivery: Delivery) => void) => void;
  readonly remove: () => void;
  readonly replay: (delivery: Delivery) => void;
  readonly discard: (state: DeliveryState) => void;
}

export function useEndpointActions(webhook: Webhook): EndpointActions {
  const [afterWrite, action] = [useAfterWrite(), useAction()];
  const path = webhookPath(webhook.id);

  function send<Answer>(to: string, options: RequestOptions, then: (answer: Answer) => unknown): void {
    const work = async (signal: AbortSignal): Promise<unknown> =>
      then(await request(to, { method: "POST", ...options, signal }));
    action.run(work, "It may have happened. Look at the page before you try again.");
  }
  return {
    action,
    setEnabled: (enabled) =>
      send(path, { method: "PATCH", body: { enabled } }, () => afterWrite(enabled ? "Switched on." : "Switched off.")),
    test: (show) =>
      send(`${path}/test`, {}, async (delivery: Delivery) => {
        await afterWrite(delivery.state === "delivered" ? "The test was delivered." : "The test failed.");
        show(delivery);
      }),
    remove: () => send(path, { method: "DELETE" }, () => afterWrite(`Deleted “${nameOf(webhook)}”.`, LIST_ADDRESS)),
    replay: (delivery) => {
      const when = webhook.enabled ? "" : " It is sent once the endpoint is on.";
      send(`${deliveryPath(webhook.id, delivery.id)}/replay`, {}, () =>
        afterWrite(`Queued ${titleOf(delivery)}.${when}`),
      );
    },
    discard: (state) =>
      send(`${path}/discard`, { body: { state } }, ({ count }: { count: number }) =>
        afterWrite(`Discarded ${messages(count)}.`),
      ),
  };
}
