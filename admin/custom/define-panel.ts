import type { ComponentType } from "react";
import type { Meta, ResourceMeta } from "../../engine/model/meta.js";
import type { Widget } from "../widgets/widget.js";

export interface CustomPage {
  /** Its address under `/admin`, such as `shop`. */
  readonly path: string;
  /** Its entry in the menu and in search. Without one, only links lead to it. */
  readonly label?: string;
  readonly Component: ComponentType;
  /** Who is offered it; by default, everyone who is signed in. The data is guarded by the server's rules alone. */
  readonly visible?: (meta: Meta) => boolean;
}

export interface ViewProps {
  readonly resource: ResourceMeta;
  /** The record in the address, for `show` and `edit`. */
  readonly id?: string;
  /** The view that this one replaces, to draw more around it. */
  readonly Default: ComponentType;
}

export type ViewName = "list" | "show" | "create" | "edit";

export interface PanelDefinition {
  readonly pages?: readonly CustomPage[];
  /** By the resource's path. */
  readonly views?: Readonly<Record<string, Partial<Record<ViewName, ComponentType<ViewProps>>>>>;
  /**
   * By the resource's path and the field's name, `items.qty`, or by the name of the application's own field type,
   * `Color`. What is left out stays as the field's type has it.
   */
  readonly widgets?: Readonly<Record<string, Partial<Widget>>>;
}

/**
 * The default export of `panel/index.tsx`.
 *
 * @example
 * export default definePanel({ pages: [{ path: "report", label: "Report", Component: Report }] });
 */
export function definePanel(definition: PanelDefinition): PanelDefinition {
  return definition;
}
