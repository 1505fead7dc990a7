import type { Command } from "commander";
import { SetupError } from "../engine/model/errors.js";
import type { Model, ResourceModel } from "../engine/model/model.js";
import { didYouMean, quote } from "../engine/model/suggest.js";
import { type Context, systemContext } from "../engine/records/context.js";
import { createRuntime } from "../engine/runtime.js";
import { loadApp } from "./load-app.js";
import { prepareAsStart } from "./prepare-as-start.js";
import { withDatabase } from "./with-database.js";

function findResource({ resources, byPath }: Model, name: string): ResourceModel {
  const named = (one: ResourceModel): boolean =>
    [one.name, one.plural].some((own) => own.toLowerCase() === name.toLowerCase());
  const resource = byPath.get(name) ?? resources.find(named);
  if (resource) return resource;
  const hint = didYouMean(name, byPath.keys()) || ` There are: ${[...byPath.keys()].join(", ")}.`;
  throw new SetupError(`There is no resource ${quote(name)}.${hint}`);
}

/** Runs `work` as the system, after preparing the database as a start does. */
export async function withResource(
  command: Command,
  name: string,
  work: (context: Context, resource: ResourceModel) => Promise<void>,
): Promise<void> {
  const app = await loadApp();
  const { path } = findResource(app.model, name);
  await withDatabase(command, async (parts) => {
    await prepareAsStart({ ...parts, app });
    const context = systemContext(createRuntime({ ...parts, app }));
    // With a time zone, the runtime has a model of its own.
    await work(context, findResource(context.engine.model, path));
  });
}
