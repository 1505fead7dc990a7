// A delete's dry run, in words.
import type { DeleteDryRun, SideEffect } from "../../engine/model/delete-dry-run.js";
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
  return [
    ...seen,
    ...(complete ? [] : ["Reaches more records than can be counted, so there may be more than this."]),
    ...(unseen === "none" ? [] : [hidden]),
    ...(undeclared.columns ? [`May erase values in columns that this application does not use.${warning}`] : []),
    ...(undeclared.foreignKeys ? [`May make the database itself delete or change other rows.${warning}`] : []),
  ];
}

/** Who can get the records back. */
export function wayBack(dryRun: DeleteDryRun, resource: ResourceMeta): string {
  const { restorableBy, restorableDays: days, deletable, sideEffects, unseen, undeclared } = dryRun;
  const { you, others, nobody } = restorableBy;
  if (you + others === 0) return "This cannot be undone.";
  const all = deletable.length;
  const them = (count: number): string => (count < all ? countOf(resource, count) : all === 1 ? "it" : "them");
  const within = days === null ? "" : ` within ${groupDigits(String(days))} ${days === 1 ? "day" : "days"}`;
  const mayLoseMore = unseen === "lost" || undeclared.columns || undeclared.foreignKeys;
  const isWhole = !mayLoseMore && sideEffects.every(({ restorable }) => restorable);
  const along = sideEffects.length > 0 && isWhole ? " That undoes all of the above." : "";
  return [
    you > 0 && `You can restore ${them(you)} from Recently deleted${within}.${you === all ? along : ""}`,
    others > 0 &&
      `You cannot restore ${them(others)}. Someone with other rights may be able to${within && `,${within}`}.`,
    nobody > 0 && `For ${them(nobody)}, this cannot be undone.`,
  ]
    .filter(Boolean)
    .join(" ");
}
