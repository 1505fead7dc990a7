// What a function could import() but never will. Each would be read and parsed at every cold start.
import { readdirSync } from "node:fs";
import { resolve } from "node:path";
import type { Metafile } from "esbuild";
import type { AppOutline } from "../app-outline.js";
import { packageFile } from "../package-files.js";
import type { StackDatabase } from "../stack/stack-database.js";

const GRAPHQL_PACKAGE = /^(graphql|type-graphql|@apollo\/server)(\/|$)/;

/** For the function that answers CloudFormation, which opens no database. */
export const ALL_DRIVERS = ["data-api", "tcp"].map((name) => packageFile(`engine/db/drivers/${name}/driver.ts`));

/** For the functions that the gateway sends nothing under /api. */
export const REST_ROUTES = [
  ...["import-response", "export-response", "jobs"].map((name) => `exchange/rest/${name}`),
  ...["echo", "trials"].map((name) => `check/${name}`),
  ...["serve", "receive", "withdraw"].map((name) => `files/${name}`),
  "auth/rest",
  ...["second-factor", "by-mail", "sso"].flatMap((folder) => [`auth/${folder}/rest`, `auth/${folder}/openapi`]),
  "history/rest",
  ...["rest", "bulk/rest", "bulk/openapi"].map((name) => `actions/${name}`),
  "webhooks/rest",
  "records/input/input-checker",
  ...["rest", "has-jobs"].map((name) => `jobs/manage/${name}`),
  ...["rest", "folder"].map((name) => `mail/mailbox/${name}`),
  "rest/meta",
  "rest/openapi/document",
  ...readdirSync(packageFile("engine")).map((folder) => `${folder}/openapi`),
  // The health route's comparison of the tables with the classes.
  "db/migrations/fit",
].map((name) => packageFile(`engine/${name}.ts`));

/** For every function but the worker: the features' jobs. */
export const DELIVERIES = ["mail/deliver", "webhooks/send/job", "auth/by-mail/job", "actions/bulk/jobs"].map((name) =>
  packageFile(`engine/${name}.ts`),
);

const WEBHOOKS = ["capture/capture", "send/job", "remove", "rest", "graphql", "openapi"].map(
  (name) => `webhooks/${name}`,
);
const ACTIONS = [
  ...["rest", "graphql", "openapi"].map((name) => `actions/${name}`),
  ...["run-action", "batch"].map((name) => `records/actions/${name}`),
  "files/check-input",
];
const BULK_ACTIONS = ["rest", "graphql", "openapi", "client", "jobs"].map((name) => `actions/bulk/${name}`);
const TOTALS = ["totals/check-formulas"];
const TREES = ["moves", "ancestors"].map((name) => `records/tree/${name}`);

/** The modules of the features that an application does not declare. */
export function unusedFeatures({ webhooks, actions, bulkActions = [], totals, trees }: AppOutline): string[] {
  return [
    ...(webhooks ? [] : WEBHOOKS),
    ...(actions ? [] : ACTIONS),
    ...(bulkActions.length > 0 ? [] : BULK_ACTIONS),
    ...(totals ? [] : TOTALS),
    ...(trees ? [] : TREES),
  ].map((name) => packageFile(`engine/${name}.ts`));
}

export function otherDrivers({ driver, dialect }: Pick<StackDatabase, "driver" | "dialect">): string[] {
  const unused =
    driver === "tcp" ? ["data-api/driver", `tcp/${dialect === "mysql" ? "postgres" : "mysql"}`] : ["tcp/driver"];
  const drivers = ["embedded/driver", ...unused].map((name) => `db/drivers/${name}`);
  return [...drivers, "storage/machine-keys"].map((name) => packageFile(`engine/${name}.ts`));
}

/** The modules that are loaded with import() and would bring GraphQL with them, such as hand-written resolvers. */
export function graphqlModules({ inputs }: Metafile, folder: string): string[] {
  const bringsGraphql = (file: string, seen: Set<string>): boolean =>
    !seen.has(file) &&
    (inputs[file]?.imports ?? []).some(
      ({ path, kind, external }) =>
        kind !== "dynamic-import" && (external ? GRAPHQL_PACKAGE.test(path) : bringsGraphql(path, seen.add(file))),
    );
  return Object.values(inputs)
    .flatMap(({ imports }) => imports)
    .filter(({ path, kind }) => kind === "dynamic-import" && bringsGraphql(path, new Set()))
    .map(({ path }) => resolve(folder, path));
}
