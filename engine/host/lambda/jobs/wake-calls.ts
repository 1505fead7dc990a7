// The calls to Lambda and EventBridge Scheduler that wake the worker.
import { randomUUID } from "node:crypto";
import type { Environment } from "../../../config/settings.js";
import { type AwsRequest, callAws } from "../call-aws.js";
import { queueEvent } from "../queue-event.js";
import { SCHEDULE_PREFIXES, type WakeUp, WORKER_VARIABLES } from "./wake-up.js";

/** A write waits for these calls, and for one of them with its transaction open. */
const TIMEOUT_MS = 2_000;
/** Longer than an invocation can take. */
const REMIND_AFTER_MS = 20 * 60_000;
const [NOT_FOUND, CONFLICT] = [404, 409];

const nameOf = (prefix: string, minute: number): string =>
  prefix + new Date(minute).toISOString().slice(0, 16).replace(":", "-");

export class WakeCalls {
  readonly #target: { readonly Arn: string; readonly RoleArn?: string };
  readonly #domain: string;
  /** The worker's, and its schedule group's. */
  readonly #name: string;

  constructor(private readonly env: Environment) {
    const { [WORKER_VARIABLES.functionArn]: Arn = "", [WORKER_VARIABLES.roleArn]: RoleArn } = env;
    const [, partition, , region, , , name = ""] = Arn.split(":");
    this.#target = { Arn, RoleArn };
    this.#domain = `${region}.amazonaws.com${partition === "aws-cn" ? ".cn" : ""}`;
    this.#name = name;
  }

  invoke(event: WakeUp): Promise<void> {
    const url = `https://lambda.${this.#domain}/2015-03-31/functions/${this.#name}/invocations`;
    return queueEvent(url, event, this.env, TIMEOUT_MS);
  }

  schedule(minute: number): Promise<void> {
    const ScheduleExpression = `at(${new Date(minute).toISOString().slice(0, 19)})`;
    return this.#create(SCHEDULE_PREFIXES.wakeUp, minute, { ScheduleExpression, ActionAfterCompletion: "DELETE" });
  }

  /** Repeats that minute's wake-up until a worker has seen it through, and has called `dropReminder`. */
  addReminder(minute: number): Promise<void> {
    const timing = { ScheduleExpression: "rate(1 hour)", StartDate: (minute + REMIND_AFTER_MS) / 1000 };
    return this.#create(SCHEDULE_PREFIXES.reminder, minute, timing);
  }

  dropReminder(minute: number): Promise<void> {
    const path = `${nameOf(SCHEDULE_PREFIXES.reminder, minute)}?groupName=${this.#name}&clientToken=${randomUUID()}`;
    return this.#send(path, { method: "DELETE", harmless: NOT_FOUND });
  }

  #create(prefix: string, minute: number, timing: object): Promise<void> {
    const body = JSON.stringify({
      ...timing,
      ClientToken: randomUUID(),
      GroupName: this.#name,
      FlexibleTimeWindow: { Mode: "OFF" },
      Target: { ...this.#target, Input: JSON.stringify({ minute } satisfies WakeUp) },
    });
    const headers = { "content-type": "application/json" };
    return this.#send(nameOf(prefix, minute), { method: "POST", headers, body, harmless: CONFLICT });
  }

  #send(path: string, request: Omit<AwsRequest, "service" | "url" | "timeoutMs">): Promise<void> {
    const url = `https://scheduler.${this.#domain}/schedules/${path}`;
    return callAws({ service: "Scheduler", url, timeoutMs: TIMEOUT_MS, ...request }, this.env);
  }
}
