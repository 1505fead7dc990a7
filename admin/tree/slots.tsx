// What every screen knows of trees. The rest is fetched only for a resource that is one.
import type { HTMLAttributes, KeyboardEvent, ReactNode } from "react";
import { useSearchParams } from "react-router-dom";
import type { SxProps } from "@mui/material";
import type { ResourceMeta } from "../../engine/model/meta.js";
import { ANCESTORS, HAS_CHILDREN, IS_ROOT } from "../../engine/model/tree.js";
import type { Filter } from "../api/data-provider.js";
import type { Member } from "../model/members.js";
import { asText, type Row } from "../model/row.js";
import { onDemand } from "../shell/on-demand.js";

const screens = (): Promise<typeof import("./screens.js")> => import("./screens.js");

export const TreeList = onDemand(async () => (await screens()).TreeList);
export const TreePicker = onDemand(async () => (await screens()).TreePicker, null);
export const Breadcrumb = onDemand(async () => (await screens()).Breadcrumb, null);
export const TreeChildren = onDemand(async () => (await screens()).TreeChildren, null);

/** What a tree adds to one row of a list. */
export interface TreeRow {
  /** Differs whenever the row has to be drawn again. */
  readonly state?: string;
  readonly attributes?: HTMLAttributes<HTMLElement>;
  /** For the cell that names the record, and what stands there before and after the name. */
  readonly sx?: SxProps;
  readonly before?: ReactNode;
  readonly after?: ReactNode;
  readonly buttons?: ReactNode;
  readonly onKeyDown?: (event: KeyboardEvent<HTMLElement>) => void;
}

export interface TreeView {
  readonly controls: ReactNode;
  readonly rowOf: (row: Row) => TreeRow;
  /** While the rows are nested: they, with the lines between them, and the pager of the roots. */
  readonly nested?: {
    readonly lines: (renderRow: (row: Row) => ReactNode, spans: readonly [number, number]) => ReactNode;
    readonly pager: ReactNode;
  };
}

export interface TreeShape {
  /** A search or a filter gives "matches", which are flat and have their paths. */
  readonly kind: "nested" | "flat" | "matches" | "grouped";
  readonly filter?: Filter;
  readonly fields: readonly string[];
  /** What is read besides of the roots. Under an archived parent, one has a path. */
  readonly rootFields?: readonly string[];
}

export const pathFields = ({ title }: ResourceMeta): string[] => ["id", ...title].map((name) => `${ANCESTORS}.${name}`);

export const rootFields = (resource: ResourceMeta): string[] => (resource.archive ? pathFields(resource) : []);

/** Whether the id, in this member, is the placeholder that a root has for its parent. */
export function meansRoot(target: ResourceMeta | undefined, { name, resource }: Member, id: string): boolean {
  const { field, rootParent } = target?.tree ?? {};
  return rootParent !== undefined && resource === target?.path && name === field && asText(rootParent) === id;
}

/** How the list of a tree is read. */
export function useTreeShape(resource: ResourceMeta, isGrouped: boolean): TreeShape | undefined {
  const [parameters] = useSearchParams();
  if (!resource.tree) return undefined;
  if (!/^(\{\})?$/.test(parameters.get("filter") ?? "")) return { kind: "matches", fields: pathFields(resource) };
  if (isGrouped || parameters.get("view") === "flat") return { kind: isGrouped ? "grouped" : "flat", fields: [] };
  return {
    kind: "nested",
    filter: { [IS_ROOT]: { eq: true } },
    fields: [HAS_CHILDREN],
    rootFields: rootFields(resource),
  };
}
