import { setTimeout as sleep } from "node:timers/promises";
import type { ResourceEvent } from "./resources.js";

const RESPONSE_BYTES = 4096;
const ATTEMPTS = 4;
const ATTEMPT_MS = 5000;
const PAUSE_MS = 300;

function bodyOf(event: ResourceEvent, physicalId: string, failure: string | undefined): Buffer {
  const { StackId, RequestId, LogicalResourceId } = event;
  const ids = { PhysicalResourceId: physicalId, StackId, RequestId, LogicalResourceId };
  const encode = (Reason?: string): Buffer =>
    Buffer.from(JSON.stringify({ Status: failure ? "FAILED" : "SUCCESS", Reason, ...ids }));

  let body = encode(failure);
  for (let kept = RESPONSE_BYTES; body.length > RESPONSE_BYTES && kept > 0; kept -= 128) {
    body = encode(`${failure?.slice(0, kept)}… The rest is in the deploy function's log.`);
  }
  return body;
}

/** Tells CloudFormation how the work ended. */
export async function respond(event: ResourceEvent, physicalId: string, failure: string | undefined): Promise<void> {
  // The address is signed for an empty content type.
  const request = { method: "PUT", headers: { "content-type": "" }, body: bodyOf(event, physicalId, failure) };
  for (let attempt = 1; ; attempt++) {
    const sent = fetch(event.ResponseURL, { ...request, signal: AbortSignal.timeout(ATTEMPT_MS) });
    const response = await sent.catch(() => undefined);
    if (response?.ok) return;
    if (attempt === ATTEMPTS) throw new Error(`CloudFormation took no answer (${response?.status ?? "unreachable"}).`);
    await sleep(PAUSE_MS * attempt);
  }
}
