import type { Endpoint, Endpoints } from "../http/endpoint.js";
import type { HANDLERS } from "./rest.js";

const endpoint = (method: Endpoint["method"], path: string, name: keyof typeof HANDLERS): Endpoint => ({
  method,
  path: `/auth${path}`,
  respond: async (call, parameters) => (await import("./rest.js")).HANDLERS[name](call, parameters),
});

/** None takes an Idempotency-Key, since their responses hold tokens, which are never stored. */
export const AUTH_ENDPOINTS = {
  login: { ...endpoint("POST", "/login", "login"), anonymous: true },
  logout: { ...endpoint("POST", "/logout", "logout"), allowsReadOnly: true },
  me: endpoint("GET", "/me", "me"),
  changePassword: endpoint("POST", "/password", "changePassword"),
  sessions: endpoint("GET", "/sessions", "sessions"),
  endOtherSessions: endpoint("DELETE", "/sessions", "endOtherSessions"),
  endSession: endpoint("DELETE", "/sessions/:id", "endSession"),
  tokens: endpoint("GET", "/tokens", "tokens"),
  createToken: endpoint("POST", "/tokens", "createToken"),
  revokeToken: endpoint("DELETE", "/tokens/:id", "revokeToken"),
} satisfies Endpoints;
