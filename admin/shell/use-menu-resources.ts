import type { ResourceMeta } from "../../engine/model/meta.js";
import { useSession } from "../session/session.js";

/** The resources that have a page for this user: a list, or at least a form to create with. */
export function useResourcesWithPages(): ResourceMeta[] {
  return useSession().meta.resources.filter(({ can }) => can.read || can.create);
}

export function useMenuResources(): ResourceMeta[] {
  return useResourcesWithPages().filter(({ menu }) => menu !== false);
}
