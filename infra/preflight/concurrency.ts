import { resourcesOfType, type Template } from "../stack/template.js";
import { type AwsReader, AwsError } from "./aws-reader.js";
import type { Check } from "./check.js";

interface AccountSettings {
  readonly AccountLimit: { readonly ConcurrentExecutions: number; readonly UnreservedConcurrentExecutions: number };
}

/** AWS documents 100, but asks less of an account whose quota is below the usual 1,000. In doubt, this errs low. */
const keptUnreserved = (quota: number): number => Math.min(100, Math.max(10, Math.floor(quota / 10)));
const sum = (counts: readonly number[]): number => counts.reduce((total, count) => total + count, 0);

export function concurrencyFix({ Resources }: Template): string {
  const own = "lower reservedConcurrency in serverless.yml";
  const less = Resources.DatabaseCluster
    ? own
    : `set the parameter maxConnections lower or to unlimited (and ${own}, if set)`;
  return `have "Concurrent executions" raised in Service Quotas, or ${less}`;
}

async function reservedBy(aws: AwsReader, name: string): Promise<number> {
  try {
    const path = `/2019-09-30/functions/${name}/concurrency`;
    return (
      (await aws.json<{ ReservedConcurrentExecutions?: number }>("lambda", { path })).ReservedConcurrentExecutions ?? 0
    );
  } catch (error) {
    if (error instanceof AwsError && error.status === 404) return 0;
    throw error;
  }
}

export const checkConcurrency: Check = async ({ template, deployed, aws }) => {
  const functions = resourcesOfType(template, "AWS::Lambda::Function")
    .filter(([, { Condition }]) => !Condition)
    .map(([, { Properties }]) => Properties);
  const wanted = sum(functions.map((one) => Number(one.ReservedConcurrentExecutions) || 0));
  if (wanted === 0) return undefined;

  const names = deployed ? functions.map((one) => one.FunctionName).filter((name) => typeof name === "string") : [];
  const [{ AccountLimit: limit }, ...reserved] = await Promise.all([
    aws.json<AccountSettings>("lambda", { path: "/2016-08-19/account-settings" }),
    ...names.map((name) => reservedBy(aws, name)),
  ]);
  const spare = Math.max(0, limit.UnreservedConcurrentExecutions - keptUnreserved(limit.ConcurrentExecutions));
  const room = sum(reserved) + spare;
  return wanted > room
    ? `The functions reserve ${wanted} concurrent executions, and Lambda's quota of ${limit.ConcurrentExecutions} in ` +
        `${aws.region} leaves room for ${room}: ${concurrencyFix(template)}.`
    : undefined;
};
