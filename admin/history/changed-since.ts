import type { ResourceMeta } from "../../engine/model/meta.js";
import type { LoggedChange } from "../../engine/records/history/show.js";
import { onlyMarksArchive } from "../archive/archived.js";
import { membersOf } from "../model/members.js";

interface Since {
  /** The labels of the changed fields that this user cannot write, such as a status that only actions set. */
  readonly kept: readonly string[];
  /** Only actions have run, and a revert could take back nothing that they did. */
  readonly isFixed: boolean;
}

/** What has happened after an entry, or from just before it. The newest entry comes first. */
export function changedSince(
  resource: ResourceMeta,
  entries: readonly LoggedChange[],
  entry: LoggedChange,
  before = false,
): Since {
  const later = entries.slice(0, entries.indexOf(entry) + Number(before));
  const changed = membersOf(resource).filter(
    (member) =>
      !member.stamp && !onlyMarksArchive(resource, member) && later.some(({ changes }) => member.name in changes),
  );
  const kept = changed.filter(({ writable }) => writable !== "always").map(({ label }) => label);
  return { kept, isFixed: kept.length === changed.length && later.every(({ actionName }) => actionName) };
}
