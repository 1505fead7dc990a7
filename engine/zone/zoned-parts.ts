// An application as it is on a database with a time zone. Only the catalog tells which columns the zone applies to, so
// it gets a model of its own, whose timestamp types are settled by `ready`.
import type { App } from "../app.js";
import type { Database, Executor } from "../db/database.js";
import { buildModel, type ModelDeclaration } from "../model/build/build-model.js";
import type { Model } from "../model/model.js";
import { tableId } from "../model/table-ref.js";
import type { FindZone } from "../records/plain-sql/statement-zone.js";
import type { WriteStep } from "../records/write/steps/step.js";
import type { LoadedZone } from "./load-zone.js";

interface ZonedParts {
  readonly model: Model;
  readonly db: Database;
  readonly step: WriteStep;
  readonly findZone: FindZone;
  /** No record may be read or written before this. After a failure it tries again. */
  readonly ready: () => Promise<void>;
}

function build(app: App, db: Database, timeZone: string): ZonedParts {
  // Classes can inherit a field, and their tables differ, so each field gets a type of its own.
  const model = buildModel(app as App & ModelDeclaration, (type) => ({ ...type }));
  let loaded: LoadedZone | undefined;
  let loading: Promise<void> | undefined;
  const load = async (): Promise<void> => {
    loaded = await (await import("./load-zone.js")).loadZone(db, timeZone, model);
  };
  let finder: Promise<FindZone> | undefined;
  const zoned = <E extends Executor>(inner: E): E => ({
    ...inner,
    execute: (write) => loaded?.execute(inner, write) ?? inner.execute(write),
  });
  return {
    model,
    db: { ...zoned(db), transaction: (work, options) => db.transaction((inner) => work(zoned(inner)), options) },
    // It offers no SQL: one statement would read its response, and the record's version, in the write's zone.
    step: { stage: "before", covers: ({ table }) => loaded?.clocked.has(tableId(table)) ?? false },
    findZone: async (...given) =>
      (await (finder ??= import("./plain-zone.js").then(({ zoneFinder }) => zoneFinder(timeZone))))(...given),
    ready: () =>
      (loading ??= load().catch((error: unknown) => {
        loading = undefined;
        throw error;
      })),
  };
}

const built = new WeakMap<Database, WeakMap<Model, ZonedParts>>();

/** Undefined in UTC. The runtimes of one application on one database share theirs, and so its readiness. */
export function zonedParts(app: App, db: Database, timeZone = "UTC"): ZonedParts | undefined {
  if (timeZone === "UTC") return undefined;
  const byModel = built.get(db) ?? new WeakMap<Model, ZonedParts>();
  const parts = byModel.get(app.model) ?? build(app, db, timeZone);
  built.set(db, byModel.set(app.model, parts));
  return parts;
}
