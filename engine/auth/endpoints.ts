import { readBody } from "../http/body.js";
import type { Endpoints } from "../http/endpoint.js";
import { type HttpResponse, json, noContent } from "../http/messages.js";
import { msg } from "../model/message.js";
import { accessDenied } from "../records/plan/access.js";
import { readCredentials, readPasswordChange, readTokenRequest } from "./account-input.js";
import { changePassword } from "./change-password.js";
import { ownAccount } from "./own-account.js";
import { signIn, signOut } from "./sign-in.js";

const list = (data: readonly object[]): HttpResponse => json(200, { data });

/** None takes an Idempotency-Key, since their responses hold tokens, which are never stored. */
export const AUTH_ENDPOINTS = {
  login: {
    method: "POST",
    path: "/auth/login",
    anonymous: true,
    respond: async (call) => json(200, await signIn(call, readCredentials(await readBody(call.request)))),
  },
  logout: {
    method: "POST",
    path: "/auth/logout",
    allowsReadOnly: true,
    respond: (call) => signOut(call).then(noContent),
  },
  me: {
    method: "GET",
    path: "/auth/me",
    respond({ user }) {
      if (!user) throw accessDenied({}, msg`action.seeAccount: see your account`);
      return json(200, user);
    },
  },
  changePassword: {
    method: "POST",
    path: "/auth/password",
    respond: async (call) => json(200, await changePassword(call, readPasswordChange(await readBody(call.request)))),
  },
  sessions: { method: "GET", path: "/auth/sessions", respond: (call) => ownAccount(call).sessions().then(list) },
  endOtherSessions: {
    method: "DELETE",
    path: "/auth/sessions",
    respond: (call) => ownAccount(call).endOtherSessions().then(noContent),
  },
  endSession: {
    method: "DELETE",
    path: "/auth/sessions/:id",
    respond: (call, { id = "" }) => ownAccount(call).endSession(id).then(noContent),
  },
  tokens: { method: "GET", path: "/auth/tokens", respond: (call) => ownAccount(call).tokens().then(list) },
  createToken: {
    method: "POST",
    path: "/auth/tokens",
    respond: async (call) =>
      json(201, await ownAccount(call).createToken(readTokenRequest(await readBody(call.request)))),
  },
  revokeToken: {
    method: "DELETE",
    path: "/auth/tokens/:id",
    respond: (call, { id = "" }) => ownAccount(call).revokeToken(id).then(noContent),
  },
} satisfies Endpoints;
