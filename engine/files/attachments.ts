// The uploads that a write names.
import type { UploadRules, Value } from "../model/field-type.js";
import { addressesIn, addressOf, type FileAddress } from "../model/fields/file-address.js";
import type { Field, ResourceModel } from "../model/model.js";
import type { ReadyWrite } from "../records/write/plan/plan.js";

/** A field that holds files. */
export interface Place {
  readonly resource: ResourceModel;
  readonly field: Field;
}

export interface Attachment extends Place {
  readonly write: ReadyWrite;
  readonly address: FileAddress;
  readonly rules: UploadRules;
}

/** What stays in a list is not attached again. A caller who cannot read the list must not learn what that is. */
function keptIn({ current, unseen }: ReadyWrite, field: Field): Set<string> {
  const isKnown = field.type.element && !unseen?.includes(field);
  return new Set(isKnown ? addressesIn(current?.[field.name] as Value | undefined).map(addressOf) : []);
}

export function attachmentsOf(write: ReadyWrite): Attachment[] {
  return [...write.values].flatMap(([field, value]) => {
    const rules = field.type.upload;
    if (!rules) return [];
    const kept = keptIn(write, field);
    return addressesIn(value)
      .filter((address) => !kept.has(addressOf(address)))
      .map((address) => ({ resource: write.resource, field, write, address, rules }));
  });
}
