import { changePassword } from "../auth/change-password.js";
import { ownAccount } from "../auth/own-account.js";
import { signIn, signOut } from "../auth/sign-in.js";
import { readBody } from "../http/body.js";
import { type HttpResponse, json, noContent } from "../http/messages.js";
import { accessDenied } from "../records/plan/access.js";
import { readCredentials, readPasswordChange, readTokenRequest } from "./account-input.js";
import type { Endpoint } from "./endpoint.js";

const list = (data: readonly object[]): HttpResponse => json(200, { data });

export const AUTH_ENDPOINTS: readonly Endpoint[] = [
  {
    method: "POST",
    path: "/auth/login",
    anonymous: true,
    respond: async (call) => json(200, await signIn(call, readCredentials(await readBody(call.request)))),
  },
  { method: "POST", path: "/auth/logout", allowsReadOnly: true, respond: (call) => signOut(call).then(noContent) },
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
    respond: async (call) => json(200, await changePassword(call, readPasswordChange(await readBody(call.request)))),
  },
  { method: "GET", path: "/auth/sessions", respond: (call) => ownAccount(call).sessions().then(list) },
  { method: "DELETE", path: "/auth/sessions", respond: (call) => ownAccount(call).endOtherSessions().then(noContent) },
  {
    method: "DELETE",
    path: "/auth/sessions/:id",
    respond: (call, { id = "" }) => ownAccount(call).endSession(id).then(noContent),
  },
  { method: "GET", path: "/auth/tokens", respond: (call) => ownAccount(call).tokens().then(list) },
  {
    method: "POST",
    path: "/auth/tokens",
    respond: async (call) =>
      json(201, await ownAccount(call).createToken(readTokenRequest(await readBody(call.request)))),
  },
  {
    method: "DELETE",
    path: "/auth/tokens/:id",
    respond: (call, { id = "" }) => ownAccount(call).revokeToken(id).then(noContent),
  },
];
