import type { AuthProvider } from "react-admin";
import type { CrudAction } from "../../engine/model/model.js";
import { hasCode } from "../api/request.js";
import type { Session } from "./session.js";

const ACTIONS: Readonly<Record<string, CrudAction>> = {
  list: "read",
  show: "read",
  create: "create",
  edit: "update",
  delete: "delete",
};

/** Serves react-admin's hooks from the session. SessionGate does the redirecting, so nothing here rejects. */
export function authProviderFor({ meta, user, signIn, signOut, refresh }: Session): AuthProvider {
  return {
    login: signIn,
    logout: () => signOut().then(() => false as const),
    checkAuth: () => Promise.resolve(),
    async checkError(error: unknown) {
      if (hasCode(error, "UNAUTHENTICATED") || hasCode(error, "FORBIDDEN")) await refresh();
    },
    getIdentity: () => Promise.resolve({ id: user.id, fullName: user.username }),
    getPermissions: () => Promise.resolve(user.roles),
    canAccess({ resource, action }) {
      const can = meta.resources.find(({ path }) => path === resource)?.can;
      const asked = ACTIONS[action];
      return Promise.resolve(can !== undefined && asked !== undefined && can[asked]);
    },
  };
}
