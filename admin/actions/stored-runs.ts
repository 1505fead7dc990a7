// The jobs whose end the user has not seen yet. Only their names are stored, and no result.
import { isObject } from "../../engine/model/is-object.js";
import type { SignedInUser } from "../../engine/model/rules.js";
import { prefixFor, readStored, removeStored, store, storedKeys, tenantPart } from "../storage/browser-storage.js";
import type { Report } from "./action-call.js";

const prefixOf = (user: SignedInUser): string => `${prefixFor("run", user)}${tenantPart(user)}#`;

const isReport = (value: unknown): value is Report => isObject(value) && typeof value.key === "string";

export const storedRuns = (user: SignedInUser): Report[] => storedKeys(prefixOf(user)).map(readStored).filter(isReport);

export function storeRun(user: SignedInUser, { key, resource, what }: Report): void {
  store(prefixOf(user) + key, { key, resource, what });
}

export const forgetRun = (user: SignedInUser, key: string): void => removeStored(prefixOf(user) + key);

/** For sign-out, since a name may hold a record's title. Those still under way are found again on the server. */
export const forgetRuns = (user: SignedInUser): void => storedKeys(prefixFor("run", user)).forEach(removeStored);
