// A number's draft is in the API's spelling, whatever the browser's language. Only its input speaks the locale's.
import { InvalidValue } from "../../../engine/model/field-type.js";
import type { Member } from "../../model/members.js";
import { NUMERALS } from "../../model/numerals.js";
import { ungroupFraction, ungroupWhole } from "./ungroup.js";
import { splitDraft, withUnread } from "./unread.js";

const PLAIN = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;

const isWhole = ({ widget }: Member): boolean => widget === "integer" || widget === "bigInteger";

function scaleOf({ widget, rules: { scale } }: Member): number | undefined {
  if (widget === "float" || (widget === "numeric" && scale === undefined)) return undefined;
  return Math.max(Number(scale ?? 0), 0);
}

/** A link, a custom input or a draft stored by 0.1.0 may have commas between thousands. */
function plainOf(draft: string, member: Member): string | undefined {
  const text = (isWhole(member) ? ungroupWhole : ungroupFraction)(draft);
  return PLAIN.test(text) ? text : undefined;
}

export function draftFromTyped(typed: string, member: Member): string {
  return typed.trim() === "" ? "" : (NUMERALS.read(typed, scaleOf(member)) ?? withUnread(typed));
}

export function typedFromDraft(draft: string, member: Member): string {
  const plain = plainOf(draft, member);
  if (plain === undefined) return splitDraft(draft).unread ?? draft;
  const typed = NUMERALS.spell(plain);
  // A link's `1.200` would be ambiguous if it were typed.
  return NUMERALS.read(typed, scaleOf(member)) === undefined ? NUMERALS.spell(plain.replace(/\.?0+$/, "")) : typed;
}

function howToWrite(draft: string, member: Member): string {
  const scale = scaleOf(member) ?? 1;
  const example = scale === 0 ? "1234" : `1234.${"5".padEnd(scale, "0")}`;
  const spellings = [...new Set([NUMERALS.spell(example), NUMERALS.show(example)])].join(" or ");
  // It was typed when the browser had another language, or came in a link.
  const isReadableNow = NUMERALS.read(typedFromDraft(draft, member), scaleOf(member)) !== undefined;
  if (isReadableNow && plainOf(draft, member) === undefined) return `Type this number again, like ${spellings}.`;
  return `Must be a ${scale === 0 ? "whole " : ""}number, written like ${spellings}.`;
}

/** Makes a widget's `fromDraft`. `parse` gets a number in the API's spelling. */
export function numberFromDraft<Value>(
  parse: (text: string, member: Member) => Value,
): (draft: string, member: Member) => Value | null {
  return (draft, member) => {
    if (draft.trim() === "") return null;
    const text = plainOf(draft, member);
    // Judged as text, since a float would round a long fraction away.
    const misfit = member.widget === "float" ? undefined : isWhole(member) ? /\.\d*[1-9](?!.*e)/i : /e/i;
    if (text === undefined || misfit?.test(text)) throw new InvalidValue(howToWrite(draft, member));
    return parse(isWhole(member) ? text.replace(/\.0*$/, "") : text, member);
  };
}
