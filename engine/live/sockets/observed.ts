import type { Session } from "../../auth/public.js";

/** The same for sessions of the same kind and roles, which can share work unless a rule looks at the user. */
export const rolesKey = (session: Session | undefined): string => JSON.stringify([session?.kind, session?.user.roles]);

function watching<T extends object>(target: T, common: readonly (keyof T)[], onUse: () => void): T {
  const properties = Object.entries(target).map(([name, value]: [string, unknown]) => {
    const get = common.includes(name as keyof T) ? () => value : () => (onUse(), value);
    return [name, { enumerable: true, get }];
  });
  return Object.defineProperties({}, Object.fromEntries(properties) as PropertyDescriptorMap) as T;
}

/** The same session, which calls `onUse` when a rule or a resolver looks at more than its kind and roles. */
export function observed(session: Session | undefined, onUse: () => void): Session | undefined {
  if (!session) return undefined;
  return watching({ ...session, user: watching(session.user, ["roles"], onUse) }, ["kind", "user"], onUse);
}
