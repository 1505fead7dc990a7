// As actions, archiving and unarchiving get locks, versions, history by name, bulk runs and buttons.
import { type Archive, archiveRule } from "../archive.js";
import type { Value } from "../field-type.js";
import { addAction } from "./actions.js";
import type { Build, UnfinishedResource } from "./unfinished.js";

function archivedValue({ field, archived }: Archive): Value {
  const now = new Date().toISOString();
  return archived ?? (field.type.column.kind === "date" ? now.slice(0, "2026-03-01".length) : now);
}

/** Comes after the accounts, whose grants add to the rules. The class's own action of such a name stays. */
export function addArchiveActions(build: Build, { resource }: UnfinishedResource): void {
  const { archive } = resource;
  if (!archive || resource.view) return;
  const { name: field } = archive.field;
  const sets = { archive: () => ({ [field]: archivedValue(archive) }), unarchive: { [field]: archive.active } };
  for (const name of ["archive", "unarchive"] as const) {
    const builtIn = { builtIn: true, access: archiveRule(resource, name) } as const;
    if (!resource.actions.has(name)) addAction(build, resource, name, { access: [], set: sets[name] }, builtIn);
  }
}
