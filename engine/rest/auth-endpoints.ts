import { readBody } from "../http/body.js";
import { json, noContent } from "../http/messages.js";
import { accessDenied } from "../records/plan/access.js";
import { readCredentials, readPasswordChange, readTokenRequest } from "./account-input.js";
import type { Endpoint } from "./endpoint.js";

export const AUTH_ENDPOINTS: readonly Endpoint[] = [
  {
    method: "POST",
    path: "/auth/login",
    anonymous: true,
    respond: async (call) => json(200, await call.signIn(readCredentials(await readBody(call.request)))),
  },
  { method: "POST", path: "/auth/logout", allowsReadOnly: true, respond: (call) => call.signOut().then(noContent) },
  {
    method: "GET",
    path: "/auth/me",
    respond({ user }) {
      if (!user) throw accessDenied({}, "see your account");
      return json(200, user);
    },
  },
  {
    method: "POST",
    path: "/auth/password",
    respond: async (call) => json(200, await call.changePassword(readPasswordChange(await readBody(call.request)))),
  },
  {
    method: "GET",
    path: "/auth/sessions",
    respond: async ({ account }) => json(200, { data: await account.sessions() }),
  },
  { method: "DELETE", path: "/auth/sessions", respond: ({ account }) => account.endOtherSessions().then(noContent) },
  {
    method: "DELETE",
    path: "/auth/sessions/:id",
    respond: ({ account }, { id = "" }) => account.endSession(id).then(noContent),
  },
  { method: "GET", path: "/auth/tokens", respond: async ({ account }) => json(200, { data: await account.tokens() }) },
  {
    method: "POST",
    path: "/auth/tokens",
    respond: async ({ account, request }) =>
      json(201, await account.createToken(readTokenRequest(await readBody(request)))),
  },
  {
    method: "DELETE",
    path: "/auth/tokens/:id",
    respond: ({ account }, { id = "" }) => account.revokeToken(id).then(noContent),
  },
];
