import { InvokeCommand, LambdaClient } from "@aws-sdk/client-lambda";
import type { WakeUpEvent } from "./resources.js";

/** The worker then sees the new schedules, and the jobs that the migration has queued. */
export async function wakeWorker(event: WakeUpEvent, abortSignal: AbortSignal): Promise<void> {
  if (event.RequestType === "Delete") return;
  const { FunctionName } = event.ResourceProperties;
  const command = new InvokeCommand({ FunctionName, InvocationType: "Event", Payload: "{}" });
  await new LambdaClient().send(command, { abortSignal });
}
