// A stand-in for EventBridge Scheduler. Nothing fires by itself: a test says when a schedule's time has come.
import type { Reply, Service } from "./aws.js";

/** Less the time that a call may take to arrive. */
const LEAST_LEAD_MS = 55_000;
const NAME = /^[\w.-]{1,64}$/;

export interface StoredSchedule {
  Name: string;
  GroupName: string;
  ScheduleExpression: string;
  ActionAfterCompletion?: string;
  Target: { Arn: string; RoleArn: string; Input: string };
  /** When it first fires. */
  time: number;
}

interface Account {
  groups(): string[];
  deliver(schedule: StoredSchedule): Promise<unknown>;
}

const failure = (status: number, type: string): Reply => ({
  status,
  headers: { "x-amzn-errortype": type },
  body: JSON.stringify({ Message: type }),
});

function firstTimeOf({ ScheduleExpression, StartDate, FlexibleTimeWindow, ClientToken }: any): number {
  const [, at] = /^at\((\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d)\)$/.exec(ScheduleExpression) ?? [];
  const isRate = /^rate\(\d+ (minute|hour|day)s?\)$/.test(ScheduleExpression);
  const time = at ? Date.parse(`${at}Z`) : isRate ? StartDate * 1000 : NaN;
  if (!(time > Date.now() + LEAST_LEAD_MS)) throw new Error(`${ScheduleExpression} is not a minute ahead.`);
  if (FlexibleTimeWindow?.Mode !== "OFF" || !NAME.test(ClientToken ?? "")) throw new Error("A malformed schedule.");
  return time;
}

export function startScheduler({ groups, deliver }: Account) {
  const schedules = new Map<string, StoredSchedule>();
  const state = { calls: 0, fault: undefined as "throttled" | "silent" | undefined };

  const service: Service = ({ method, url, body }, needs) => {
    state.calls++;
    if (state.fault) return state.fault === "silent" ? new Promise(() => {}) : failure(429, "ThrottlingException");
    const [, Name = ""] = /^\/schedules\/(.*)$/.exec(url.pathname) ?? [];
    const input = method === "POST" ? JSON.parse(body.toString()) : { GroupName: url.searchParams.get("groupName") };
    if (!NAME.test(Name) || !["POST", "DELETE"].includes(method)) throw new Error(`Unknown: ${method} ${url.pathname}`);
    const arn = `arn:aws:scheduler:us-east-1:123456789012:schedule/${input.GroupName}/${Name}`;
    needs(method === "POST" ? "scheduler:CreateSchedule" : "scheduler:DeleteSchedule", arn);
    if (!groups().includes(input.GroupName)) throw new Error(`There is no group ${input.GroupName}.`);
    if (method === "DELETE") return schedules.delete(Name) ? {} : failure(404, "ResourceNotFoundException");
    needs("iam:PassRole", input.Target.RoleArn, { "iam:PassedToService": "scheduler.amazonaws.com" });
    const time = firstTimeOf(input);
    if (schedules.has(Name)) return failure(409, "ConflictException");
    schedules.set(Name, { ...input, Name, time });
    return { body: JSON.stringify({ ScheduleArn: arn }) };
  };

  /** The soonest first. */
  const pending = (kind: "at" | "rate") =>
    [...schedules.values()]
      .filter(({ ScheduleExpression }) => ScheduleExpression.startsWith(kind))
      .toSorted((a, b) => a.time - b.time);

  /** A one-time schedule is used up whatever becomes of its event. */
  function take(schedule: StoredSchedule): void {
    if (schedule.ActionAfterCompletion === "DELETE") schedules.delete(schedule.Name);
  }
  const fire = (schedule: StoredSchedule) => (take(schedule), deliver(schedule));

  /** Fires, in turn, the one-time schedules of the next five minutes, and those that they lead to. */
  async function runOut(): Promise<number> {
    for (let fired = 0; fired < 10; fired++) {
      const [next] = pending("at");
      if (!next || next.time > Date.now() + 300_000) return fired;
      await fire(next);
    }
    throw new Error("The wake-ups do not die out.");
  }

  function deleteGroup(name: string): void {
    for (const { Name, GroupName } of schedules.values()) if (GroupName === name) schedules.delete(Name);
  }
  return { service, schedules, state, pending, take, fire, runOut, deleteGroup };
}
