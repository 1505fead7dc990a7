import type { FunctionConfig } from "../framework.js";
import type { StackParameters } from "../parameters.js";
import { logicalId } from "./function-names.js";
import type { StackPlan } from "./plan.js";
import { ref, type Resource, type Resources, resourcesOfType, sub, type Template } from "./template.js";

// A cluster that wakes after a long pause fails requests for a minute or two, and that is no fault.
const KEEPS_HAPPENING = { Statistic: "Sum", Threshold: 1, Period: 60, DatapointsToAlarm: 5, EvaluationPeriods: 15 };
const HAPPENS_ONCE = { Statistic: "Sum", Threshold: 1, Period: 300, EvaluationPeriods: 1 };
const STAYS_HIGH = { Statistic: "Average", Threshold: 90, Period: 300, EvaluationPeriods: 3 };

/** Their failure is the deploy's, and whoever deploys sees it. */
const UNWATCHED = ["migrate", "deploy"];

interface Metric {
  readonly namespace: string;
  readonly name: string;
  readonly dimension?: string;
  /** The logical id of what is measured. */
  readonly of?: string;
}

function alarm(description: string, metric: Metric, rule: object): Resource {
  return {
    Type: "AWS::CloudWatch::Alarm",
    Properties: {
      AlarmDescription: sub(`\${AWS::StackName}: ${description}`),
      Namespace: metric.namespace,
      MetricName: metric.name,
      ...(metric.of && { Dimensions: [{ Name: metric.dimension, Value: ref(metric.of) }] }),
      ...rule,
      ComparisonOperator: "GreaterThanOrEqualToThreshold",
      // An idle stack reports nothing.
      TreatMissingData: "notBreaching",
      AlarmActions: [ref("AlarmTopic")],
    },
  };
}

function functionAlarms(template: Template, functions: Readonly<Record<string, FunctionConfig>>): Resources {
  const made: Resources = {};
  for (const [id, { Properties, Condition }] of resourcesOfType(template, "AWS::Lambda::Function")) {
    const name = Object.keys(functions).find((key) => functions[key]?.name === Properties.FunctionName);
    if (!name || UNWATCHED.includes(name)) continue;
    const metric = { namespace: "AWS/Lambda", name: "Errors", dimension: "FunctionName", of: id };
    // Where `rest` returns 503 for a waking cluster, `live` throws.
    const rule = name === "live" ? KEEPS_HAPPENING : HAPPENS_ONCE;
    const description = `the function ${name} failed or ran out of time. See its log.`;
    made[`${id}ErrorsAlarm`] = { ...alarm(description, metric, rule), ...(Condition && { Condition }) };
  }
  return made;
}

function capacityAlarm({ minCapacity, maxCapacity }: StackParameters): Resource {
  // A cluster that never scales below the threshold would always be in alarm, so there the processor's load stands in.
  const name = (100 * minCapacity) / maxCapacity >= STAYS_HIGH.Threshold ? "CPUUtilization" : "ACUUtilization";
  const metric = { namespace: "AWS/RDS", name, dimension: "DBInstanceIdentifier", of: "DatabaseInstance" };
  return alarm("the database is near its limit. Raise maxCapacity, or look for slow queries.", metric, STAYS_HIGH);
}

/** A job that fails is no error to Lambda, so the worker's log is counted: only a last attempt logs an error. */
function failedJobsAlarm({ key, name }: NonNullable<StackPlan["worker"]>): Resources {
  const metric = { namespace: "Haricot", name: `${name}-failed-jobs` };
  return {
    FailedJobsFilter: {
      Type: "AWS::Logs::MetricFilter",
      Properties: {
        LogGroupName: ref(logicalId(key, "LogGroup")),
        FilterPattern: '{ $.level = "error" && $.job = "*" }',
        MetricTransformations: [{ MetricNamespace: metric.namespace, MetricName: metric.name, MetricValue: "1" }],
      },
    },
    FailedJobsAlarm: alarm(`a job has failed for good. See haricot jobs, or the log of ${key}.`, metric, HAPPENS_ONCE),
  };
}

/** For the functions and the database that the template has so far. */
export function alarms(
  { parameters, worker }: StackPlan,
  template: Template,
  functions: Readonly<Record<string, FunctionConfig>>,
): Resources {
  if (!parameters.alarmEmail) return {};
  // A 500 or 503 that a function returns is no error to Lambda.
  const responses = { namespace: "AWS/ApiGateway", name: "5xx", dimension: "ApiId", of: "HttpApi" };
  return {
    AlarmTopic: { Type: "AWS::SNS::Topic", Properties: {} },
    AlarmSubscription: {
      Type: "AWS::SNS::Subscription",
      Properties: { TopicArn: ref("AlarmTopic"), Protocol: "email", Endpoint: parameters.alarmEmail },
    },
    ...functionAlarms(template, functions),
    ...(worker && !functions[worker.key]?.disableLogs && failedJobsAlarm(worker)),
    ServerErrorsAlarm: alarm(
      "requests keep getting 5xx. See the logs of rest and graphql.",
      responses,
      KEEPS_HAPPENING,
    ),
    ...(template.Resources.DatabaseInstance && { DatabaseCapacityAlarm: capacityAlarm(parameters) }),
  };
}
