import { LIMITS } from "../model/limits.js";
import { badRequest, msg } from "../model/message.js";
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
  if (depth > LIMITS.relationDepth) {
    const message = msg`value.tooDeep: Is nested deeper than the limit of ${{ limit: LIMITS.relationDepth }}.`;
    throw badRequest("include", message);
  }
  const dotted = fields?.filter((path) => path.includes(".")) ?? [];
  const names = new Set([...include.map(head), ...dotted.map(head), ...(relations?.keys() ?? [])]);
  if (names.size > LIMITS.relationsPerRead) {
    const message = msg`select.tooManyRelations: Has more than the limit of ${{ limit: LIMITS.relationsPerRead }} relations.`;
    throw badRequest("include", message);
  }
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
