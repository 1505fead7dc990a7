import type { Value } from "../../../model/field-type.js";
import { parseAddress } from "../../../model/fields/file-address.js";
import type { Field } from "../../../model/model.js";
import type { Context } from "../../context.js";
import type { ReadyWrite } from "../plan/plan.js";

/** The fields to which a write gives an upload, and not null or a plain address. */
export function uploadedFields({ values }: ReadyWrite): Field[] {
  return [...values].flatMap(([field, value]) => (field.type.upload && parseAddress(value) ? [field] : []));
}

/** Undefined, and no work, where the writes name no upload. */
export async function checkUploads(
  context: Context,
  writes: readonly ReadyWrite[],
): Promise<((ids: readonly Value[]) => Promise<void>) | undefined> {
  if (writes.every((write) => uploadedFields(write).length === 0)) return undefined;
  return context.engine.attach(context, writes);
}
