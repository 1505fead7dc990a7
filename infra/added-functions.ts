// The worker and the application's own functions, which are known by what their handlers call, and not by a name: a
// project may have had a function called `worker` before Haricot had one.
import type { Environment } from "../engine/config/settings.js";
import { schedulesOf } from "../engine/jobs/cron.js";
import { SetupError } from "../engine/model/errors.js";
import { type AppOutline, readOutline } from "./app-outline.js";
import { WORKER_ENTRY } from "./bundle/built-in-worker.js";
import { type Handler, readHandlers } from "./bundle/handlers.js";
import type { Purposes } from "./bundle/package-functions.js";
import { readShipping, SKIP_CHECKS } from "./bundle/shipping.js";
import type { Framework } from "./framework.js";
import { jobWarnings } from "./job-warnings.js";
import { functionsIn } from "./stack/functions.js";
import { givenMail, MAIL_SETTINGS, stackMail } from "./stack/mail.js";
import type { StackPlan } from "./stack/plan.js";
import { siteUrl } from "./stack/site.js";
import { workerVariables } from "./stack/worker.js";

type Service = Framework["service"];
type Handlers = ReadonlyMap<string, Handler>;

const WORKER_TIMEOUT_SECONDS = 900;

const SET_UP_MAIL = "Set the parameter sesFrom, or SMTP_URL and MAIL_FROM.";
const NO_MAIL = `The application calls mail.send, but no mail is set up for this stage, so none will leave. ${SET_UP_MAIL}`;
const NO_ACCOUNT_MAIL = `accounts.email is declared, but no mail is set up for this stage, so no password reset, invitation or notice will leave. ${SET_UP_MAIL}`;
const MAIL_WITHOUT_WORKER =
  "The application calls mail.send. If that is the mail of Haricot's context, none will leave without a worker.";
const NO_CONCURRENCY =
  "JOB_CONCURRENCY is 0, so the stack gets no worker. Jobs, mail, webhooks and large actions wait for a server that shares the database.";

/** Those of the functions that are not Haricot's by name. */
export function readAddedHandlers(framework: Framework): Promise<Handlers> {
  const { functions } = framework.service;
  const named: readonly string[] = functionsIn(functions);
  const keys = Object.keys(functions).filter((key) => !named.includes(key));
  return readHandlers(framework, keys);
}

const keysCalling = (handlers: Handlers, name: "workerFunction" | "appFunction"): string[] =>
  [...handlers].flatMap(([key, { calls }]) => (calls.has(name) ? [key] : []));

export function workerKeyIn(handlers: Handlers): string | undefined {
  const [key, second] = keysCalling(handlers, "workerFunction");
  if (!second) return key;
  const fix = "Keep one, and give its handler a file of its own.";
  throw new SetupError(`The functions ${key} and ${second} both load workerFunction. ${fix}`);
}

function addTheWorker({ functions }: Service): string {
  const snippet = `  ${functions.worker ? "haricotWorker" : "worker"}:\n    handler: ${WORKER_ENTRY}.handler`;
  return `Add this under functions in serverless.yml:\n\n${snippet}\n`;
}

/** Why the stack needs a worker, if it does. */
function needsOf({ jobs, webhooks, accounts, bulkActions = [] }: AppOutline, hasMail: boolean): string | undefined {
  if (jobs[0]) return `has the job ${jobs[0].name}`;
  if (accounts?.email) return "sends mail for accounts.email";
  if (webhooks || hasMail) return webhooks ? "has webhooks" : "has mail set up";
  const action = bulkActions.find(({ job }) => job);
  if (action?.job === "once") return `runs the action ${action.name} in the background`;
  const unless = action?.builtIn ? "" : " (unless it has bulk: false)";
  return action && `can run the action ${action.name} on many records, as a job${unless}`;
}

/** They keep deploying as they did, with whatever their own settings give them. */
function unaskedWarnings(service: Service, handlers: Handlers): string[] {
  const { skipChecks } = readShipping(service.custom?.haricot);
  const fine = [...skipChecks, ...keysCalling(handlers, "appFunction"), ...keysCalling(handlers, "workerFunction")];
  return [...handlers].flatMap(([key, { usesApp }]) =>
    usesApp && !fine.includes(key)
      ? `The function ${key} loads the application, but is given no database, variables or role for it. Write its handler as ` +
        `appFunction(app, (event, { records }) => …), from haricot/lambda, or add ${key} to ${SKIP_CHECKS} if it needs none.`
      : [],
  );
}

/** A file that also holds other handlers keeps all that those may load. */
export function purposesOf(handlers: Handlers): Purposes {
  const soleCallers = (name: "workerFunction" | "appFunction"): string[] =>
    keysCalling(handlers, name).filter((key) => handlers.get(key)?.calls.size === 1);
  return new Map([
    ...soleCallers("workerFunction").map((key) => [key, "worker"] as const),
    ...soleCallers("appFunction").map((key) => [key, "app"] as const),
  ]);
}

/** What the project's code shows. */
export interface Survey {
  readonly outline: AppOutline;
  readonly handlers: Handlers;
  readonly sendsMail: boolean;
}

export async function surveyProject(framework: Framework): Promise<Survey> {
  // First, since it says best what is wrong with the application.
  const outline = await readOutline(framework.serviceDir);
  schedulesOf(outline);
  // Through `rest`, all of the application's code is seen.
  const [handlers, rest] = await Promise.all([readAddedHandlers(framework), readHandlers(framework, ["rest"])]);
  return { outline, handlers, sendsMail: [...handlers.values(), ...rest.values()].some((one) => one.sendsMail) };
}

/** Completes the plan. A worker that the application has no use for is taken out of the service. */
export function planAddedFunctions(
  base: StackPlan,
  service: Service,
  { outline, handlers, sendsMail }: Survey,
  env: Environment,
  warn: (text: string) => void,
): StackPlan {
  const { functions, provider } = service;
  const key = workerKeyIn(handlers);
  const appFunctions = keysCalling(handlers, "appFunction").filter((one) => one !== key);
  for (const text of unaskedWarnings(service, handlers)) warn(text);

  const everywhere = provider.environment ?? {};
  // What serverless.yml sets is passed on by the framework, and wins over this machine's settings.
  const isMailInFile = MAIL_SETTINGS.some((name) => everywhere[name]);
  const given = givenMail(base.parameters, isMailInFile ? {} : env);
  // A project from before Haricot sent mail may have such settings, and even a `mail.send`, of its own.
  const isMailSet = isMailInFile || given !== undefined;
  const needs = needsOf(outline, isMailSet && Boolean(key ?? base.parameters.sesFrom));
  if (outline.accounts?.email && !isMailSet) warn(NO_ACCOUNT_MAIL);
  else if (sendsMail && !isMailSet) warn(NO_MAIL);
  else if (sendsMail && !needs) warn(`${MAIL_WITHOUT_WORKER} ${addTheWorker(service)}`);

  const concurrency: unknown = base.variables.JOB_CONCURRENCY ?? everywhere.JOB_CONCURRENCY;
  if (!needs || concurrency === 0 || concurrency === "0") {
    if (needs) warn(NO_CONCURRENCY);
    if (key) delete functions[key];
    return { ...base, appFunctions };
  }
  const config = key && functions[key];
  if (!config) throw new SetupError(`The application ${needs}, which takes a worker on AWS. ${addTheWorker(service)}`);
  config.timeout ??= WORKER_TIMEOUT_SECONDS;
  for (const text of jobWarnings(outline, base, { key, timeoutSeconds: config.timeout })) warn(text);
  const mail = given && stackMail(given, warn);
  const PUBLIC_URL = everywhere.PUBLIC_URL || siteUrl(base.parameters);
  const variables = { ...base.variables, ...mail?.variables, PUBLIC_URL, ...workerVariables(config.name) };
  return { ...base, variables, mail, appFunctions, worker: { key, name: config.name } };
}
