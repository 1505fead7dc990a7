// A key that the class declares and the table lacks. No database would refuse a second row with it, so these steps do.
import type { Value } from "../../../model/field-type.js";
import { foldId } from "../../../model/id-format.js";
import { fieldsOn, joinTexts } from "../../../model/parts.js";
import { idOnly } from "../../plan/selection.js";
import { readByIds, RecordsById } from "../../read-by-ids.js";
import { duplicate } from "../conflicts.js";
import { withErrorPath } from "../error-path.js";
import { storedValues } from "../plan/plan.js";
import { findSharedId, mayShareIds, sharedIdError } from "../shared-ids.js";
import { lockValues } from "./caseless-keys.js";
import type { BeforeStep } from "./step.js";

export const CHECK_UNENFORCED_KEY: BeforeStep = {
  stage: "before",
  covers: ({ keyless }, action) => keyless && action === "create",
  async run(context, group) {
    const { resource } = group[0];
    const { key } = resource;
    const keyed = group.flatMap((write) => {
      const stored = storedValues(write);
      const text = joinTexts(key.idField, (part) => stored.get(part));
      return text === undefined ? [] : { write, text, id: key.fromText(text) };
    });
    const ids = keyed.map(({ id }) => id);
    await lockValues(
      context.db,
      key.idField,
      keyed.map(({ text }) => foldId(text)),
    );
    const taken = new RecordsById(
      await readByIds(context, idOnly(resource), ids, { lock: context.db.dialect.lockForLatest }),
      ids,
    );
    const seen = new Set<string>();
    for (const { write, text, id } of keyed) {
      if (taken.get(id) || seen.has(text))
        throw withErrorPath(write, duplicate(resource, fieldsOn(resource, key.fields)));
      seen.add(text);
    }
  },
};

/** It comes once the writes are narrowed to what they change. */
export const REFUSE_SHARED_ID: BeforeStep = {
  stage: "before",
  covers: (resource, action) => action !== "create" && mayShareIds(resource),
  async run({ db }, group) {
    const { resource } = group[0];
    const writes = group.filter(({ action, values }) => action === "delete" || values.size > 0);
    const ids = writes.map(({ id }) => resource.key.toText(id as Value));
    const shared = await findSharedId(db, resource, ids);
    if (shared !== undefined) throw withErrorPath(writes[ids.indexOf(shared)] ?? group[0], sharedIdError(resource));
  },
};
