// Gives new records the ids that their INSERT cannot both draw and report.
import type { Executor } from "../../../db/database.js";
import type { ResourceModel } from "../../../model/model.js";
import type { Context } from "../../context.js";
import { isRedirected } from "./redirects.js";
import type { BeforeStep } from "./step.js";

/** A counter's row stays locked until its transaction ends, and the other application could create nothing meanwhile. */
export function executorForIds({ engine, db }: Context, { idSource }: ResourceModel): Executor {
  return idSource.kind === "counter" && engine.hasSpareConnection ? engine.db : db;
}

function drawsAhead(context: Context, resource: ResourceModel): boolean {
  const { idSource, existing } = resource;
  if (idSource.kind === "counter" || isRedirected(context, resource)) return true;
  return idSource.kind === "sequence" && existing && !context.db.dialect.supportsReturning;
}

export const DRAW_IDS: BeforeStep = {
  stage: "before",
  covers: ({ idSource }, action) => action === "create" && ["database", "sequence", "counter"].includes(idSource.kind),
  async run(context, group) {
    const { resource } = group[0];
    if (!drawsAhead(context, resource)) return group;
    const { key } = resource;
    const count = group.filter(({ values }) => !values.has(key.soleField)).length;
    const { generatorOf } = await import("../../../db/ids/generator-of.js");
    const generator = count > 0 ? generatorOf(context.db.dialect, resource) : undefined;
    const ids = (await generator?.draw(executorForIds(context, resource), count)) ?? [];
    return group.map((write) => {
      const id = write.values.has(key.soleField) ? undefined : ids.shift();
      if (id === undefined) return write;
      return { ...write, values: new Map(write.values).set(key.soleField, key.fromText(String(id))) };
    });
  },
  toSql: (context, { resource }) => (drawsAhead(context, resource) ? undefined : {}),
};
