// A delete's dry run, in words.
import type { DeleteDryRun, SideEffect, UndeclaredRows } from "../../engine/model/delete-dry-run.js";
import type { ResourceMeta } from "../../engine/model/meta.js";
import { countOf, groupDigits, inSentence } from "../model/wording.js";

function effectText({ relation: name, count }: SideEffect, source: ResourceMeta): string {
  if (name === null) return `Deletes ${countOf(source, count)}.`;
  const relation = source.relations.find((one) => one.name === name);
  const label = inSentence(relation?.label ?? name);
  if (relation?.kind !== "manyToMany") return `Clears the ${label} of ${countOf(source, count)}.`;
  const links = count === 1 ? "1 link" : `${groupDigits(String(count))} links`;
  return `Removes ${links} from the ${label} of ${inSentence(source.pluralLabel)}.`;
}

/** "3 invoices", or "3 rows of the table sales.invoice". */
export function nameUndeclared({ resource, table, count }: UndeclaredRows, resources: readonly ResourceMeta[]): string {
  const source = resources.find(({ path }) => path === resource);
  if (source) return countOf(source, count);
  return `${groupDigits(String(count))} ${count === 1 ? "row" : "rows"} of the table ${table ?? resource}`;
}

function undeclaredText(rows: UndeclaredRows, resources: readonly ResourceMeta[]): string {
  if (!rows.cleared) return `Deletes ${nameUndeclared(rows, resources)}.`;
  const fields = resources.find(({ path }) => path === rows.resource)?.fields ?? [];
  const labels = rows.cleared.map((name) => {
    const field = fields.find((one) => one.name === name);
    return field ? `the ${inSentence(field.label)}` : name;
  });
  return `Clears ${labels.join(" and ")} in ${nameUndeclared(rows, resources)}.`;
}

/** How much of the delete a restore would undo, given that the records themselves can come back. */
function restoredShare({ sideEffects, unseen, undeclared }: DeleteDryRun): "all" | "part" | "unknown" {
  if (undeclared.rows.length > 0 || sideEffects.some(({ restorable }) => !restorable)) return "part";
  return unseen === "lost" || undeclared.secrets || undeclared.columns || !undeclared.counted ? "unknown" : "all";
}

/** Stands beside the offer of a restore, once the records are gone. */
export function caveatOf(dryRun: DeleteDryRun): string {
  const share = dryRun.restorableBy.you < dryRun.deletable.length ? "part" : restoredShare(dryRun);
  return { all: "", part: " You can get only part of it back.", unknown: " You may not get all of it back." }[share];
}

/** One sentence for each thing that the delete does besides. */
export function sideEffectsOf(dryRun: DeleteDryRun, resources: readonly ResourceMeta[]): string[] {
  const { sideEffects, unseen, undeclared, complete, restorableBy } = dryRun;
  // If nothing at all can be restored, the dialog says so once, and not for each effect.
  const warning = restorableBy.you + restorableBy.others > 0 ? " That cannot be undone." : "";
  const deletesFirst = sideEffects.toSorted((a, b) => Number(a.relation !== null) - Number(b.relation !== null));
  const seen = deletesFirst.flatMap((effect) => {
    const source = resources.find(({ path }) => path === effect.resource);
    return source ? effectText(effect, source) + (effect.restorable ? "" : warning) : [];
  });
  const hidden = `May delete or change records that you cannot see.${unseen === "lost" ? warning : ""}`;
  const byDatabase = undeclared.rows.toSorted((a, b) => Number(a.cleared !== null) - Number(b.cleared !== null));
  const uncounted = `May make the database itself delete or change ${byDatabase.length > 0 ? "more" : "other"} rows.`;
  return [
    ...seen,
    ...byDatabase.map((rows) => undeclaredText(rows, resources) + warning),
    ...(complete ? [] : ["Reaches more records than can be counted, so there may be more than this."]),
    ...(unseen === "none" ? [] : [hidden]),
    ...(undeclared.secrets ? [`May erase secrets, which history does not keep.${warning}`] : []),
    ...(undeclared.columns ? [`May erase values in columns that this application does not use.${warning}`] : []),
    ...(undeclared.counted ? [] : [uncounted + warning]),
  ];
}

/** Who can get the records back. */
export function wayBack(dryRun: DeleteDryRun, resource: ResourceMeta): string {
  const { restorableBy, restorableDays: days, deletable, sideEffects } = dryRun;
  const { you, others, nobody } = restorableBy;
  if (you + others === 0) return "This cannot be undone.";
  const all = deletable.length;
  const them = (count: number): string => (count < all ? countOf(resource, count) : all === 1 ? "it" : "them");
  const within = days === null ? "" : ` within ${groupDigits(String(days))} ${days === 1 ? "day" : "days"}`;
  const share = restoredShare(dryRun);
  const along = sideEffects.length > 0 && share === "all" ? " That undoes all of the above." : "";
  const partly = {
    all: "",
    part: " That brings back only part of what goes.",
    unknown: " That may not bring back all that goes.",
  }[share];
  return [
    you > 0 && `You can restore ${them(you)} from Recently deleted${within}.${you === all ? along : ""}${partly}`,
    others > 0 &&
      `You cannot restore ${them(others)}. Someone with other rights may be able to${within && `,${within}`}.`,
    nobody > 0 && `For ${them(nobody)}, this cannot be undone.`,
  ]
    .filter(Boolean)
    .join(" ");
}
