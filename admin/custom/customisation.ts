import type { Meta } from "../../engine/model/meta.js";
import { messageOf } from "../api/request.js";
import { membersOf } from "../model/members.js";
import type { CustomPage, PanelDefinition } from "./define-panel.js";

// Set once, before anything is drawn.
let definition: PanelDefinition = {};
let failure: string | undefined;

export const customisation = (): PanelDefinition => definition;

/** Loads the application's own panel code, if the page names any. Where that fails, the generated panel still works. */
export async function loadCustomisation(): Promise<void> {
  const link = document.querySelector<HTMLLinkElement>("link#custom-panel");
  if (!link) return;
  try {
    const loaded = (await import(/* @vite-ignore */ link.href)) as { default?: PanelDefinition };
    if (!loaded.default) throw new Error("panel/index.tsx must end with: export default definePanel({ … });");
    definition = loaded.default;
  } catch (error) {
    failure = `The custom pages could not be loaded. ${messageOf(error)}`;
  }
}

export function customPages(meta: Meta): CustomPage[] {
  return (definition.pages ?? []).filter(({ visible }) => visible?.(meta) ?? true);
}

/** Only an administrator is told of every resource, so only they can tell a misspelt name from a closed one. */
export function customisationFaults({ roles, resources }: Meta): string[] {
  if (failure !== undefined) return [failure];
  if (!roles) return [];
  const paths = resources.map(({ path }) => path);
  const fields = resources.flatMap((resource) =>
    membersOf(resource).flatMap(({ name, type }) => [`${resource.path}.${name}`, type]),
  );
  const { pages = [], views = {}, widgets = {} } = definition;
  return [
    ...pages.filter(({ path }) => paths.includes(path)).map(({ path }) => `The page “${path}” has a resource's path.`),
    ...Object.keys(views).flatMap((path) =>
      paths.includes(path) ? [] : `A view names “${path}”, which is no resource's path.`,
    ),
    ...Object.keys(widgets).flatMap((name) =>
      fields.includes(name) ? [] : `A widget names “${name}”, which is no field.`,
    ),
  ].map((fault) => `${fault} Change it in panel/index.tsx.`);
}
