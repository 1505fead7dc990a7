import type { Member } from "../model/members.js";
import { useSession } from "../session/session.js";
import { lookUp, typedName } from "../widgets/parts/lookups.js";
import { readChildEdits, sentChildren } from "./child-edits.js";
import type { Drafts } from "./drafts.js";

type LookUp = (members: readonly Member[], ...drafts: readonly Drafts[]) => Promise<void>;

/**
 * Waits until each name that is typed in a picker has been looked up. Call it before `changesOf` or `valuesOf`, which
 * then give the name's record or say why not. It never rejects.
 */
export function useLookUp(): LookUp {
  const { resources } = useSession().meta;

  function lookupsIn(members: readonly Member[], drafts: Drafts): Promise<void>[] {
    return members.flatMap((member) => {
      const { children, link } = member;
      const draft = drafts[member.name] ?? "";
      if (children) return sentChildren(readChildEdits(draft)).flatMap((row) => lookupsIn(children.cells, row.drafts));
      const [name, target] = [typedName(member, draft), resources.find(({ path }) => path === link?.resource)];
      return name !== undefined && target ? lookUp(target, name) : [];
    });
  }
  return async (members, ...all) => {
    await Promise.all(all.flatMap((drafts) => lookupsIn(members, drafts)));
  };
}
