import type { ResourceMeta } from "../../engine/model/meta.js";

/** Whether the user can restore any of its records. The server says which. */
export const mayRestore = ({ restore = "none" }: ResourceMeta): boolean => restore !== "none";
