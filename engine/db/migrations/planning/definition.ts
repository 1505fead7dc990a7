import { type ColumnDefinition, storageOf } from "../ddl/ddl.js";
import { columnComment, ownsDefault } from "../ownership.js";
import type { ColumnPair } from "./pairs.js";
import type { Planning } from "./plan.js";

/** The column as its class declares it. A default or an identity that something else gave it stays. */
export function wantedDefinition({ ddl }: Planning, { spec, live, storage }: ColumnPair): ColumnDefinition {
  const kept = live?.type.kind === storage.type.kind ? live : undefined;
  const numbered = spec.identity || (spec.sequence !== undefined && !ddl.createSequence);
  const foreignDefault = kept && !ownsDefault(kept) ? kept.default?.sql : undefined;
  return {
    ...storageOf(storage),
    name: spec.name,
    nullable: spec.nullable,
    identity: numbered || (kept?.identity ?? false),
    defaultSql: spec.default === undefined ? foreignDefault : ddl.literal(spec.default, storage),
    comment: columnComment(spec.default, live?.comment),
  };
}

/** `Item.name (item.name)` */
export function subjectOf({ spec, path }: ColumnPair): string {
  return spec.declaredAs === undefined ? path : `${spec.declaredAs} (${path})`;
}
