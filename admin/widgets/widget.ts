import type { ComponentType, Ref } from "react";
import type { FieldErrors } from "../../engine/model/errors.js";
import type { JsonValue, Value } from "../../engine/model/field-type.js";
import type { Member } from "../model/members.js";
import type { Row } from "../model/row.js";

export interface DisplayProps {
  readonly member: Member;
  readonly value: Value;
  readonly row: Row;
  /** In a table's cell, where there is room for one line. */
  readonly compact: boolean;
}

export interface InputProps {
  readonly member: Member;
  /**
   * What is typed so far. It is always text, so that nothing is rounded or lost before Save. A number is in the
   * API's spelling, whatever the browser's language.
   */
  readonly draft: string;
  readonly onChange: (draft: string) => void;
  /** The record being edited; absent on create. */
  readonly row?: Row;
  readonly required: boolean;
  readonly error?: string;
  readonly hint?: string;
  /** The failed save that `error` comes from, for an input that has several parts. */
  readonly refusal?: { readonly errors: FieldErrors; readonly cause?: unknown };
  readonly inputRef?: Ref<HTMLInputElement>;
}

/** How one kind of value is shown and edited. It knows nothing of the table or form around it. */
export interface Widget {
  /** Never given null. */
  readonly Display: ComponentType<DisplayProps>;
  readonly Input: ComponentType<InputProps>;
  /** By default, the value as text. */
  readonly toDraft?: (value: Value) => string;
  /** Never given an empty draft. Throws InvalidValue. By default, the draft as it is. */
  readonly fromDraft?: (draft: string, member: Member) => JsonValue;
  /** What a new record starts with where the field declares no default. By default, nothing. */
  readonly initialDraft?: (member: Member) => string;
  /** The value inside a sentence. By default, as text. */
  readonly toWords?: (value: Value) => string;
  /** The input is still at work on this draft, and will change it. A form's save waits for that. */
  readonly isPending?: (draft: string) => boolean;
  /** Its values repeat, so a list offers to group by it. */
  readonly groupable?: boolean;
  /** Never prefilled, copied or kept in a draft. */
  readonly secret?: boolean;
  /** A duplicate of the record starts without it. */
  readonly notCopied?: boolean;
  readonly align?: "right";
  /** Too large for a list, which leaves it out. */
  readonly bulky?: boolean;
  /** Its input has several controls, so no table edits it in a cell. */
  readonly tall?: boolean;
  /** Its input takes a whole row of the form. */
  readonly wide?: boolean;
}
