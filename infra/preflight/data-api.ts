import { type AwsReader, AwsError } from "./aws-reader.js";
import { type Check, makesCluster } from "./check.js";

/** Any response will do, so this needs no permission. */
async function hasEndpoint(aws: AwsReader, service: "rds" | "rds-data"): Promise<boolean> {
  try {
    await aws.text(service);
  } catch (error) {
    if ((error as { cause?: { code?: string } }).cause?.code === "ENOTFOUND") return false;
    if (!(error instanceof AwsError)) throw error;
  }
  return true;
}

/** A region without the Data API has no host name for it. A list of regions would go out of date. */
export const checkDataApi: Check = async (deploy) => {
  const { aws } = deploy;
  if (!makesCluster(deploy) || (await hasEndpoint(aws, "rds-data"))) return undefined;
  // Behind a proxy, no outside name may resolve.
  if (!(await hasEndpoint(aws, "rds"))) throw new Error("AWS's host names do not resolve here");
  return (
    `${aws.region} has no Data API, through which the functions reach the cluster: choose another --region, or set ` +
    "JDBC_CONNECTION_STRING to use a database of your own."
  );
};
