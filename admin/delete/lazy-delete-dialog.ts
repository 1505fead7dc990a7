import { onDemand } from "../shell/on-demand.js";

export const LazyDeleteDialog = onDemand(async () => (await import("./delete-dialog.js")).DeleteDialog, null);
