import { EDGE_SECRET_VARIABLE } from "../../engine/host/lambda/edge.js";
import { EXCHANGE_VARIABLE } from "../../engine/host/lambda/hand-over.js";
import { WORKERS_VARIABLE } from "../../engine/host/lambda/jobs/wake-up.js";
import { SetupError } from "../../engine/model/errors.js";
import type { FunctionConfig } from "../framework.js";
import { logicalId } from "./function-names.js";
import { instancesWithin, workerPoolSize } from "./instances.js";
import { liveVariables } from "./live.js";
import type { StackPlan } from "./plan.js";
import { EDGE_SECRET } from "./site.js";
import { sub, type Value } from "./template.js";

export const FUNCTIONS = ["rest", "graphql", "migrate", "deploy"] as const;
/** These are there only if serverless.yml has them. */
const OPTIONAL = ["live", "exchange"] as const;
export type FunctionName = (typeof FUNCTIONS | typeof OPTIONAL)[number];

export const functionsIn = (functions: Readonly<Record<string, FunctionConfig>>): readonly FunctionName[] => [
  ...FUNCTIONS,
  ...OPTIONAL.filter((name) => functions[name]),
];

/** A job that has waited longer than this for an instance is reported as cut off, and so must never start. */
const JOB_WAIT_SECONDS = 900;

/** In a bundle, whose root is the function's working folder. */
export const AUTHORITIES_FILE = "database-authorities.pem";

/** No gateway waits for a migration, and a cluster that has slept for a day takes its time. */
export const PATIENT = {
  DB_RESUME_TIMEOUT_SECONDS: "300",
  DB_CONNECT_TIMEOUT_SECONDS: "60",
  DB_STATEMENT_TIMEOUT_SECONDS: "600",
};

/** A function that the plugin completes. `app` is one of the application's own that asks for the database. */
export interface StackFunction {
  readonly key: string;
  readonly kind: FunctionName | "worker" | "app";
  readonly config: FunctionConfig;
}

export function stackFunctions(
  functions: Readonly<Record<string, FunctionConfig>>,
  { worker, appFunctions }: StackPlan,
): StackFunction[] {
  const one = (key: string, kind: StackFunction["kind"]): StackFunction => {
    const config = functions[key];
    if (config) return { key, kind, config };
    throw new SetupError(`serverless.yml needs the function ${key}, with handler: functions/${key}.handler.`);
  };
  return [
    ...functionsIn(functions).map((name) => one(name, name)),
    ...(worker ? [one(worker.key, "worker")] : []),
    ...appFunctions.map((key) => one(key, "app")),
  ];
}

function ownVariables(
  kind: StackFunction["kind"],
  { live, exchange }: Readonly<Record<string, FunctionConfig>>,
  { parameters, database }: StackPlan,
): Record<string, Value> {
  if (kind === "migrate") return { ...PATIENT, ADMIN_USERNAME: parameters.adminUsername };
  const poolSize = database.variables.DB_POOL_SIZE;
  const lambda = "https://lambda.${AWS::Region}.${AWS::URLSuffix}/2015-03-31/functions";
  return {
    ...((kind === "rest" || kind === "graphql") && { [EDGE_SECRET_VARIABLE]: EDGE_SECRET }),
    ...(kind === "rest" && exchange && { [EXCHANGE_VARIABLE]: sub(`${lambda}/${exchange.name}/invocations`) }),
    // The cutoff ends the waits of a function with a short time limit.
    ...((kind === "exchange" || kind === "worker" || kind === "app") && PATIENT),
    ...(kind === "worker" && { [WORKERS_VARIABLE]: String(parameters.workers) }),
    ...(kind === "worker" && poolSize && { DB_POOL_SIZE: String(workerPoolSize(Number(poolSize))) }),
    ...(live && liveVariables(live.name)),
  };
}

/** Completes the functions of serverless.yml. */
export function configureFunctions(functions: Record<string, FunctionConfig>, plan: StackPlan): void {
  const { database } = plan;
  const all = stackFunctions(functions, plan);
  const instances = instancesWithin(plan, all);
  const variables = { ...plan.variables, ...(database.authorities && { DB_CA_FILE: AUTHORITIES_FILE }) };

  for (const { key, kind, config } of all) {
    if (kind !== "app") config.role ??= logicalId(key, "Role");
    if (kind === "deploy") {
      // From a subnet with no way out, it could not answer CloudFormation.
      config.vpc = null;
      continue;
    }
    config.environment = { ...variables, ...ownVariables(kind, functions, plan), ...config.environment };
    if (kind === "exchange") config.maximumEventAge = JOB_WAIT_SECONDS;
    if (database.vpc) config.vpc = (kind === "app" && config.vpc) || database.vpc;
    if (instances[key]) config.reservedConcurrency ??= instances[key];
    if (kind !== "migrate") config.dependsOn = [...(config.dependsOn ?? []), "Migration"];
  }
}
