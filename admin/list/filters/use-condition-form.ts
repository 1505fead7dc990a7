import { useEffect, useRef, useState } from "react";
import { InvalidValue, type JsonValue } from "../../../engine/model/field-type.js";
import { useLookUp } from "../../form/use-look-up.js";
import { fieldTypeOf } from "../../model/field-types.js";
import type { Member } from "../../model/members.js";
import { asText } from "../../model/row.js";
import { elementMember } from "../../widgets/parts/element-member.js";
import { pickedDraft } from "../../widgets/parts/lookups.js";
import { widgetOf } from "../../widgets/registry.js";
import { type Comparison, comparisonsFor } from "./comparisons.js";
import type { Condition } from "./conditions.js";

export interface ConditionDraft {
  readonly member: Member;
  readonly comparison: Comparison;
  readonly text: string;
  /** For "is any of" and "is none of". */
  readonly choices: readonly string[];
  readonly error?: string;
}

const comparedPart = (member: Member): Member => (member.operators.includes("has") ? elementMember(member) : member);

/** The member as the input for a value to compare it with: one line of text, or one related record. */
export function operandMember(whole: Member): Member {
  const member = comparedPart(whole);
  const isText = member.operators.includes("contains") || whole.widget === "files";
  const widget = member.link ? "reference" : isText ? "text" : member.widget;
  // With no resource, it gets no custom widget, which is made for a whole value.
  return {
    ...member,
    widget,
    resource: undefined,
    label: "Value",
    required: false,
    rules: { scale: member.rules.scale, values: member.rules.values, zoned: member.rules.zoned },
  };
}

export function takesChoices({ operator }: Comparison): boolean {
  return operator === "in" || operator === "nin";
}

export function blankDraft(member: Member): ConditionDraft {
  const [comparison = { operator: "eq", words: "is" }] = comparisonsFor(member);
  return { member, comparison, text: "", choices: [] };
}

function draftOf({ member, operator, operand }: Condition): ConditionDraft {
  const blank = blankDraft(member);
  const comparison = comparisonsFor(member).find(
    (offered) => offered.operator === operator && (offered.operand ?? operand) === operand,
  );
  const { toDraft = asText } = widgetOf(operandMember(member));
  return {
    member,
    comparison: comparison ?? blank.comparison,
    text: operator === "isNull" || operand === null || Array.isArray(operand) ? "" : toDraft(operand),
    choices: operator === "isNull" ? [] : [operand].flat().map(asText),
  };
}

function operandOf({ member, comparison, text, choices }: ConditionDraft): JsonValue {
  if (comparison.operand !== undefined) return comparison.operand;
  if (takesChoices(comparison)) {
    if (choices.length === 0) throw new InvalidValue("Choose at least one.");
    return choices;
  }
  const input = operandMember(member);
  const { fromDraft } = widgetOf(input);
  const draft = pickedDraft(input, text);
  const value = draft === "" ? null : fromDraft ? fromDraft(draft, input) : draft;
  if (value === null) throw new InvalidValue("Give a value.");
  return fieldTypeOf(comparedPart(member))?.parse(value) ?? value;
}

interface ConditionForm {
  readonly draft: ConditionDraft;
  readonly change: (part: Partial<ConditionDraft>) => void;
  /** The condition, or nothing where the draft now has an error, or the user has moved on meanwhile. */
  readonly finish: () => Promise<Condition | undefined>;
}

export function useConditionForm(first: Member, edited: Condition | undefined): ConditionForm {
  const [draft, setDraft] = useState(() => (edited ? draftOf(edited) : blankDraft(first)));
  const lookUp = useLookUp();
  const shown = useRef<ConditionDraft>(undefined);
  useEffect(() => {
    shown.current = draft;
    return () => void (shown.current = undefined);
  }, [draft]);
  return {
    draft,
    change: (part) => setDraft((current) => ({ ...current, error: undefined, ...part })),
    async finish() {
      await lookUp([draft.member], { [draft.member.name]: draft.text });
      if (shown.current !== draft) return undefined;
      try {
        return { member: draft.member, operator: draft.comparison.operator, operand: operandOf(draft) };
      } catch (error) {
        if (!(error instanceof InvalidValue)) throw error;
        setDraft({ ...draft, error: error.message });
        return undefined;
      }
    },
  };
}
