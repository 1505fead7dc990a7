import type { Member } from "../model/members.js";
import { NumberBox } from "./parts/number-box.js";
import { typedFromDraft } from "./parts/number-drafts.js";
import { splitDraft } from "./parts/unread.js";
import { widgetOf } from "./registry.js";

/** A draft that is no value, as its input would show it. */
export function typedText(member: Member, draft: string): string {
  return widgetOf(member).Input === NumberBox ? typedFromDraft(draft, member) : (splitDraft(draft).unread ?? draft);
}
