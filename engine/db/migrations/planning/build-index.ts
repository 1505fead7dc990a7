// When an index is built. On PostgreSQL, a plain `create index` keeps writes out until the migration has committed.
import type { TablePair } from "./pairs.js";
import { type Planning, touching } from "./plan.js";
import { buildsOnline } from "./probes.js";

interface Build {
  readonly description: string;
  readonly name: string;
  readonly unique: boolean;
  readonly statement: string;
  /** Statements that follow the build. */
  readonly afterwards?: readonly string[];
  /** The same index under the live names, and with a name that is free, if its columns are there and stay as they are. */
  readonly early?: { readonly name: string; readonly statement: string };
  /** A unique key that the migration drops gives way to this one. */
  readonly replacesKey?: boolean;
  readonly afterData?: boolean;
}

/**
 * A unique key comes as early as it can, so that a build which fails leaves the tables as the running code knows them.
 * Any other index comes last, where a start can go ahead without it.
 */
export async function planBuild(planning: Planning, table: TablePair, build: Build): Promise<void> {
  const { plan, ddl } = planning;
  const { description, name, unique, statement, afterwards = [], replacesKey, afterData } = build;
  const early = unique ? build.early : undefined;
  const touches = touching(table.live, "share");
  // A replacement key that was built after the migration would let duplicates in meanwhile.
  const online = (early || !replacesKey) && (await buildsOnline(planning, table.live)) ? ddl.online : undefined;
  if (!online) return plan.add("createIndex", description, [statement, ...afterwards], { touches, afterData });

  const built = early ?? { name, statement };
  plan.add(early ? "buildBefore" : "buildAfter", description, [online.concurrently(built.statement), ...afterwards], {
    touches,
    afterData,
    online: {
      when: early ? "before" : "after",
      builds: built.name,
      undo: online.dropIndexIfThere(built.name, (early && table.live) ?? table.spec),
      dispensable: !unique,
    },
  });
  planIndexName(planning, table, built.name, name, afterData);
}

/** Renames the index, unless it has that name already. */
export function planIndexName(
  { plan, ddl }: Planning,
  { spec, live }: TablePair,
  from: string,
  to: string,
  afterData?: boolean,
): void {
  if (from === to) return;
  const touches = touching(live, "share");
  plan.add("renameIndex", `Rename index ${from} to ${to}`, [ddl.renameIndex(spec, from, to)], { touches, afterData });
}
