import { asOwnWork } from "../records/context.js";
import type { BeforeStep } from "../records/write/steps/step.js";
import type { Auth } from "./create-auth.js";
import { hashInOwnForm } from "./passwords.js";

/** An application without accounts can have password fields too. */
export const hashSecrets = (auth: Auth | undefined): BeforeStep => ({
  stage: "before",
  covers: ({ fields }) => fields.some(({ type }) => type.secret),
  async prepare(context, { values, hashes }) {
    for (const [field, text] of values) {
      if (!field.type.secret || typeof text !== "string" || hashes.has(field)) continue;
      // Only the accounts' own password may have an old table to fit.
      const hash = field === auth?.accounts.password ? auth.passwords.hash(text, context.db) : hashInOwnForm(text);
      hashes.set(field, await asOwnWork(context, hash));
    }
  },
  toSql: () => ({}),
});
