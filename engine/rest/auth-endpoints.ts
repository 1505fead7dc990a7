import { readBody } from "../http/body.js";
import { json, noContent } from "../http/messages.js";
import { refusal } from "../records/plan/access.js";
import { readCredentials, readPasswordChange, readTokenRequest } from "./account-input.js";
import type { Endpoint } from "./endpoint.js";

export const AUTH_ENDPOINTS: readonly Endpoint[] = [
  {
    method: "POST",
    path: "/auth/login",
    anonymous: true,
    answer: async (call) => json(200, await call.signIn(readCredentials(await readBody(call.request)))),
  },
  { method: "POST", path: "/auth/logout", allowsReadOnly: true, answer: (call) => call.signOut().then(noContent) },
  {
    method: "GET",
    path: "/auth/me",
    answer({ user }) {
      if (!user) throw refusal({}, "see your account");
      return json(200, user);
    },
  },
  {
    method: "POST",
    path: "/auth/password",
    answer: async (call) => json(200, await call.changePassword(readPasswordChange(await readBody(call.request)))),
  },
  {
    method: "GET",
    path: "/auth/sessions",
    answer: async ({ account }) => json(200, { data: await account.sessions() }),
  },
  { method: "DELETE", path: "/auth/sessions", answer: ({ account }) => account.endOtherSessions().then(noContent) },
  {
    method: "DELETE",
    path: "/auth/sessions/:id",
    answer: ({ account }, { id = "" }) => account.endSession(id).then(noContent),
  },
  { method: "GET", path: "/auth/tokens", answer: async ({ account }) => json(200, { data: await account.tokens() }) },
  {
    method: "POST",
    path: "/auth/tokens",
    answer: async ({ account, request }) =>
      json(201, await account.createToken(readTokenRequest(await readBody(request)))),
  },
  {
    method: "DELETE",
    path: "/auth/tokens/:id",
    answer: ({ account }, { id = "" }) => account.revokeToken(id).then(noContent),
  },
];
