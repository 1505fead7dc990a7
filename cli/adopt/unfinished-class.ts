import type { LiveTable } from "../../engine/db/catalog/catalog.js";
import type { TableRef } from "../../engine/model/table-ref.js";
import type { Finding, Member } from "./declarations.js";
import type { ClassKey } from "./key-of.js";
import { type ClassName, MemberNames } from "./names.js";
import type { Write } from "./privileges.js";
import type { Sample } from "./sample.js";

/** A table that is getting a class. Classes point to each other, so they are filled in over several passes. */
export interface UnfinishedClass extends ClassName {
  readonly table: LiveTable;
  readonly key: ClassKey;
  /** Why the table has no key of its own, and what stands in for one. */
  readonly keyless?: string;
  /** It is a collection, which its owner's page shows. */
  isUnderOwner?: boolean;
  readonly sample: Sample;
  /** What the database's account may do to its rows. */
  allowed: readonly Write[];
  readonly names: MemberNames;
  readonly members: Member[];
  /** The name by which the class's options know each column that is mapped. */
  readonly fieldNames: Map<string, string>;
  readonly findings: Finding[];
}

/** A class that a relation can point to: a new one, which is still unfinished, or one that the application has. */
export interface Target extends ClassName {
  readonly keyColumns: readonly string[];
  readonly newClass?: UnfinishedClass;
}

/** The class whose key those columns of that table are, in any order. */
export type FindTarget = (table: TableRef, columns: readonly string[]) => Target | undefined;

export function startClass(
  table: LiveTable,
  named: ClassName,
  found: Pick<UnfinishedClass, "key" | "keyless" | "sample" | "allowed">,
): UnfinishedClass {
  const names = new MemberNames(named.name);
  return { ...named, ...found, table, names, members: [], fieldNames: new Map(), findings: [] };
}
