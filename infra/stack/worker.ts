// What wakes the worker. A stack has it only if the application has jobs, webhooks, mail, or actions that run as jobs.
import { SCHEDULE_PREFIXES, WORKER_VARIABLES } from "../../engine/host/lambda/jobs/wake-up.js";
import { functionArn, mayInvoke } from "./function-names.js";
import { allow, attribute, ref, type Resources, type Statement, sub, type Value } from "./template.js";

const SCHEDULER = "scheduler.amazonaws.com";
const ROLE_ARN = attribute("WakeUpRole", "Arn");

const schedules = (prefix: string): Value =>
  sub(`arn:\${AWS::Partition}:scheduler:\${AWS::Region}:\${AWS::AccountId}:schedule/\${WakeUpGroup}/${prefix}*`);

export function workerVariables(functionName: string): Record<string, Value> {
  return { [WORKER_VARIABLES.functionArn]: functionArn(functionName), [WORKER_VARIABLES.roleArn]: ROLE_ARN };
}

/** The role that they pass on can do nothing but invoke the worker. */
export const MAY_SCHEDULE: readonly Statement[] = [
  allow(["scheduler:CreateSchedule"], schedules(SCHEDULE_PREFIXES.wakeUp)),
  { ...allow(["iam:PassRole"], ROLE_ARN), Condition: { StringEquals: { "iam:PassedToService": SCHEDULER } } },
];

export const MAY_REMIND = allow(
  ["scheduler:CreateSchedule", "scheduler:DeleteSchedule"],
  schedules(SCHEDULE_PREFIXES.reminder),
);

export function wakeUps(functionName: string, permissionsBoundary?: Value): Resources {
  const source = { "aws:SourceAccount": ref("AWS::AccountId"), "aws:SourceArn": attribute("WakeUpGroup", "Arn") };
  const trust = { Effect: "Allow", Principal: { Service: SCHEDULER }, Action: "sts:AssumeRole" };
  const PolicyDocument = { Version: "2012-10-17", Statement: [mayInvoke(functionName)] };
  return {
    // Its schedules go with it. It has the function's name, so that a renamed worker inherits none that lead nowhere.
    WakeUpGroup: { Type: "AWS::Scheduler::ScheduleGroup", Properties: { Name: functionName } },
    WakeUpRole: {
      Type: "AWS::IAM::Role",
      Properties: {
        AssumeRolePolicyDocument: {
          Version: "2012-10-17",
          Statement: [{ ...trust, Condition: { StringEquals: source } }],
        },
        Policies: [{ PolicyName: "wake-up", PolicyDocument }],
        ...(permissionsBoundary && { PermissionsBoundary: permissionsBoundary }),
      },
    },
  };
}
