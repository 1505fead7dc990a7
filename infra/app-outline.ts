// What packaging needs to know of the application, whose code it runs only in a process of its own.
import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { bulkActionsOf } from "../engine/actions/bulk/kinds.js";
import type { App } from "../engine/app.js";
import { limitsReach } from "../engine/auth/reach/steps.js";
import { mayRunAsJob, qualifiedName } from "../engine/model/actions.js";
import { hasDerived } from "../engine/model/derived.js";
import { SetupError } from "../engine/model/errors.js";
import type { Job } from "../engine/records/services/job.js";
import { builtFile } from "./package-files.js";

export interface AppOutline {
  readonly jobs: readonly Pick<Job, "name" | "schedule" | "timeZone" | "timeoutSeconds">[];
  readonly webhooks: boolean;
  readonly totals?: boolean;
  readonly trees?: boolean;
  readonly actions?: boolean;
  /** Those on many records or on a resource. */
  readonly bulkActions?: readonly {
    readonly name: string;
    /** Where it can run as a job: on each record in turn, or as one call. */
    readonly job?: "each" | "once";
    readonly builtIn?: true;
  }[];
  readonly accounts?: {
    /** Undefined where the variables alone decide. */
    readonly sso?: boolean;
    readonly secondFactor?: boolean;
    readonly email?: boolean;
    readonly passwords?: boolean;
    /** It has grants or tenants. */
    readonly limitsReach?: boolean;
  };
}

/** The application's own code may print too. */
const MARK = "haricot outline: ";

export function printedOutline({ jobs, webhooks = false, accounts, model }: App): string {
  const outline: AppOutline = {
    jobs: jobs.map(({ name, schedule, timeZone, timeoutSeconds }) => ({ name, schedule, timeZone, timeoutSeconds })),
    webhooks,
    totals: hasDerived(model) || undefined,
    trees: model.resources.some(({ tree }) => tree) || undefined,
    actions: model.resources.some(({ actions }) => actions.size > 0) || undefined,
    bulkActions: bulkActionsOf(model).map((action) => ({
      name: qualifiedName(action),
      builtIn: action.builtIn,
      ...(mayRunAsJob(action) && { job: action.on === "record" ? "each" : "once" }),
    })),
    accounts: accounts && {
      sso: accounts.sso === undefined ? undefined : accounts.sso !== false,
      secondFactor: Boolean(accounts.secondFactor),
      email: accounts.email !== undefined,
      passwords: accounts.passwords,
      limitsReach: model.accounts && limitsReach(model.accounts),
    },
  };
  return `\n${MARK}${JSON.stringify(outline)}\n`;
}

/** Also builds the model and the GraphQL schema, so that a faulty declaration or resolver stops the deploy here. */
export async function readOutline(folder: string): Promise<AppOutline> {
  const [command, options] = [[builtFile("haricot.js"), "schema", "--outline"], { cwd: folder, maxBuffer: Infinity }];
  const { stdout } = await promisify(execFile)(process.execPath, command, options).catch((error: unknown) => {
    throw new SetupError((error as { stderr?: string }).stderr?.trim() || String(error));
  });
  const line = stdout.split("\n").findLast((one) => one.startsWith(MARK));
  if (!line) throw new SetupError("The application ended its process while it was being loaded.");
  return JSON.parse(line.slice(MARK.length)) as AppOutline;
}
