import { LIMITS } from "../model/limits.js";
import { checkDepth } from "./plan/filter-budget.js";
import { checkRelationCount } from "./plan/read-budget.js";
import type { RelationRequest, SelectRequest } from "./requests.js";

export interface Paths {
  /** `name`, `owner.name` */
  readonly fields?: readonly string[];
  /** `owner`, `items.owner` */
  readonly include?: readonly string[];
  /** Relations that come with options of their own. */
  readonly relations?: ReadonlyMap<string, Omit<RelationRequest, "name" | "select"> & Paths>;
}

const head = (path: string): string => path.split(".", 1)[0] ?? "";

function below(name: string, paths: readonly string[] = []): string[] {
  return paths.filter((path) => path.startsWith(`${name}.`)).map((path) => path.slice(name.length + 1));
}

/** Turns dotted paths into a selection. A relation with none of its fields named gives them all. */
export function selectByPaths({ fields, include = [], relations }: Paths, depth = 0): SelectRequest {
  checkDepth("include", depth, LIMITS.relationDepth);
  const dotted = fields?.filter((path) => path.includes(".")) ?? [];
  const names = new Set([...include.map(head), ...dotted.map(head), ...(relations?.keys() ?? [])]);
  checkRelationCount(names.size);
  return {
    fields: fields?.filter((path) => !path.includes(".") && !names.has(path)),
    relations: [...names].map((name): RelationRequest => {
      const options = relations?.get(name);
      const named = [...below(name, dotted), ...(options?.fields ?? [])];
      const paths = {
        fields: named.length > 0 ? named : undefined,
        include: [...below(name, include), ...(options?.include ?? [])],
        relations: options?.relations,
      };
      return { ...options, name, select: selectByPaths(paths, depth + 1) };
    }),
  };
}
