import type { AccountsOptions } from "./app/accounts.js";
import { accountMailProblems } from "./app/check-account-mail.js";
import { accountFilterProblems, accountOptionProblems } from "./app/check-accounts.js";
import { actionProblems } from "./app/check-actions.js";
import { jobProblems } from "./app/check-jobs.js";
import { migrationProblems } from "./app/check-migrations.js";
import { routeProblems } from "./app/check-routes.js";
import type { CredentialCheck } from "./app/credential-check.js";
import type { Route } from "./app/route.js";
import { ssoProblems } from "./app/sso.js";
import { type UrlRule, urlRuleProblems } from "./app/url-rules.js";
import { buildModel, declarationError, type ModelDeclaration } from "./model/build/build-model.js";
import { ANY, FLAG, FUNCTION, isListOf, isText, LIST, type Shapes, soundOptions, TEXT } from "./model/build/shapes.js";
import { isObject } from "./model/is-object.js";
import type { Model } from "./model/model.js";
import type { OnError } from "./monitoring/on-error.js";
import type { Records } from "./records/client.js";
import { serviceProblems } from "./records/services/check-services.js";
import type { DataMigration } from "./records/services/data-migration.js";
import type { Job } from "./records/services/job.js";
import type { ServiceClass } from "./records/services/request-context.js";

export type ResolverClass = new (...parameters: never[]) => object;

export interface SeedContext {
  /** Acts as the system, in one transaction. */
  readonly records: Records;
  /** For sample accounts. */
  readonly password: string;
}

export interface AppDeclaration extends ModelDeclaration {
  readonly accounts?: AccountsOptions;
  /** Shown in the panel and the API reference. */
  readonly name?: string;
  /** For the panel: a picture's address, and a colour such as "#2f7d4f". */
  readonly logo?: string;
  readonly color?: string;
  readonly services?: readonly ServiceClass[];
  readonly routes?: readonly Route[];
  /** What `defineJob` returns. */
  readonly jobs?: readonly Job<never>[];
  /** Changes to the rows, each of which runs once in a database, in this order. */
  readonly migrations?: readonly DataMigration[];
  /** Lets administrators have changes sent to other systems. */
  readonly webhooks?: boolean;
  /** In order: the first that matches a request decides whether it goes on. */
  readonly urlRules?: readonly UrlRule[];
  /** Checks a sign-in against something other than the stored password. */
  readonly checkCredentials?: CredentialCheck;
  /** Is told once of each error that is the server's fault, and of each failed attempt at a job. It may be async. */
  readonly onError?: OnError;
  /** Hand-written type-graphql resolvers. Load them with `import()`, so that a REST request does not pay for GraphQL. */
  readonly resolvers?: () => Promise<readonly ResolverClass[]> | readonly ResolverClass[];
  /** Fills a new embedded database, and any empty one on `haricot seed`. */
  readonly seed?: (context: SeedContext) => Promise<void>;
  /** Usernames that the sign-in page offers, with the embedded database only. */
  readonly sampleAccounts?: readonly string[];
}

export interface App extends Pick<
  AppDeclaration,
  "logo" | "color" | "resolvers" | "seed" | "sampleAccounts" | "checkCredentials" | "onError" | "webhooks"
> {
  readonly services: readonly ServiceClass[];
  readonly name: string;
  /** @internal */
  readonly model: Model;
  /** @internal As it was declared. The model has the part that names fields. */
  readonly accounts?: AccountsOptions;
  readonly routes: readonly Route[];
  readonly jobs: readonly Job<never>[];
  readonly migrations: readonly DataMigration[];
  readonly urlRules: readonly UrlRule[];
}

const OPTIONS: Shapes<AppDeclaration> = {
  resources: LIST,
  roles: {
    fits: (roles) => isObject(roles) && Object.values(roles).every((included) => isListOf(isText, included)),
    wanted: 'each role with those that it includes, like { EDITOR: ["USER"], USER: [] }',
  },
  accounts: {
    fits: (accounts) => isObject(accounts) && typeof accounts.resource === "function",
    wanted: "like { resource: User }",
  },
  name: TEXT,
  logo: TEXT,
  color: ANY,
  services: LIST,
  routes: { fits: (routes) => isListOf(isObject, routes), wanted: "a list of routes" },
  jobs: { fits: (jobs) => isListOf(isObject, jobs), wanted: "a list of what defineJob returns" },
  migrations: { fits: (all) => isListOf(isObject, all), wanted: 'a list, like [{ name: "split-name", run }]' },
  webhooks: FLAG,
  urlRules: { fits: (rules) => isListOf(isObject, rules), wanted: "a list of rules" },
  checkCredentials: FUNCTION,
  onError: FUNCTION,
  resolvers: { ...FUNCTION, wanted: 'a function, like async () => [(await import("./stock.js")).StockResolver]' },
  seed: FUNCTION,
  sampleAccounts: LIST,
};

/** On its own, since without its roles or its resources every class would seem to be at fault. */
function checkShape(declared: AppDeclaration): void {
  const problems: string[] = [];
  const report = (subject: string, problem: string): void => void problems.push(`${subject} ${problem}`);
  const { resources } = soundOptions(report, "defineApp", declared, OPTIONS);
  if (!resources && problems.length === 0) report("defineApp", "has no resources. List your classes in resources.");
  if (problems.length > 0) throw declarationError(problems);
}

/**
 * Checks an application's declarations, and throws one error that lists every problem.
 *
 * @example export default defineApp({ resources: [Tag, User, Role], accounts: { resource: User } });
 */
export function defineApp(declared: AppDeclaration): App {
  checkShape(declared);
  const { name = "Haricot", routes = [], jobs = [], urlRules = [], services = [], checkCredentials, color } = declared;
  const { migrations = [] } = declared;
  const model = buildModel(declared);
  const problems = [...routeProblems(model, routes), ...urlRuleProblems(model, urlRules), ...serviceProblems(services)];
  problems.push(...accountFilterProblems(model), ...jobProblems(jobs), ...migrationProblems(migrations));
  problems.push(...accountOptionProblems(declared.accounts), ...ssoProblems(declared.accounts?.sso));
  problems.push(...accountMailProblems(model, declared.accounts), ...actionProblems(model));
  if (color !== undefined && !/^#[\da-f]{6}$/i.test(color)) problems.push('color must be written like "#2f7d4f".');
  if (checkCredentials && !model.accounts)
    problems.push("checkCredentials has no accounts to sign in. Declare accounts.");
  if (problems.length > 0) throw declarationError(problems);
  return Object.freeze({ ...declared, name, model, routes, jobs, migrations, urlRules, services });
}
