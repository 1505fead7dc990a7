// A function of the user that is written as one of the record fails without a word: its action just never works.
import { isObject, isPromise } from "../is-object.js";
import type { SignedInUser } from "../rules.js";

const EXAMPLE = '{ status: { eq: "draft" } }';

/** Calls it with a made-up user. Gives what is wrong, to follow "has a when that". */
export function misuseOfUser(filterFor: (user: SignedInUser) => unknown): string | undefined {
  let missed: string | undefined;
  const user = new Proxy<SignedInUser>(
    { id: 0, username: "", tenant: 0, roles: [] },
    {
      get(known, name): unknown {
        if (typeof name === "string" && !(name in known) && name !== "toJSON") missed ??= name;
        return Reflect.get(known, name);
      },
    },
  );
  let filter: unknown;
  try {
    filter = filterFor(user);
  } catch {
    // It may need a real account.
  }
  if (isPromise(filter)) {
    Promise.resolve(filter).catch(() => {});
    return "gives a promise. It cannot wait: filter through a relation instead.";
  }
  if (missed)
    return `reads "${missed}" of its parameter, which is the user: id, username, roles and tenant. Test the record with a filter, like ${EXAMPLE}.`;
  return filter && !isObject(filter)
    ? `gives no filter. Return one like ${EXAMPLE}, or {} for all records.`
    : undefined;
}
