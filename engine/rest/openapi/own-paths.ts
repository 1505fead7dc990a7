import { anyone, signedIn } from "../../model/rules.js";
import { META_SCHEMA } from "./meta-schema.js";
import {
  accessOf,
  answer,
  FLAG,
  inQuery,
  type Json,
  listOf,
  OBJECT,
  objectOf,
  orNull,
  PROBLEM_ANSWERS,
  ref,
  requestBody,
  TEXT,
  whole,
} from "./shapes.js";

export const USER_SCHEMA: Json = objectOf(
  { id: { type: ["integer", "string"] }, username: TEXT, roles: listOf(TEXT) },
  ["id", "username", "roles"],
);

function operation(tag: string, operationId: string, summary: string, responses: Json, rest: Json = {}): Json {
  return {
    operationId,
    summary,
    tags: [tag],
    ...accessOf([anyone]),
    responses: { ...responses, ...PROBLEM_ANSWERS },
    ...rest,
  };
}

function ownAccount(operationId: string, summary: string, responses: Json, rest: Json = {}): Json {
  const description = "Open to: anyone signed in, but not to an API token.";
  return operation("Account", operationId, summary, responses, { ...accessOf([signedIn]), description, ...rest });
}

const PASSWORD = { ...TEXT, format: "password" };
const credentials = objectOf({ username: TEXT, password: PASSWORD, remember: { type: "boolean" } }, [
  "username",
  "password",
]);
const session = objectOf({ token: TEXT, user: ref("SignedInUser") }, ["token", "user"]);
const INSTANT = { ...TEXT, format: "date-time" };
const listed = { id: TEXT, createdAt: INSTANT, lastUsedAt: orNull(INSTANT), expiresAt: orNull(INSTANT) };
const sessions = whole({
  data: listOf(whole({ ...listed, current: FLAG, address: orNull(TEXT), userAgent: orNull(TEXT) })),
});
const apiToken = { ...listed, name: TEXT, readOnly: FLAG };
const tokenRequest = objectOf(
  { name: { ...TEXT, minLength: 1, maxLength: 100 }, readOnly: FLAG, expiresAt: orNull(INSTANT) },
  ["name"],
);
const byId = { parameters: [{ name: "id", in: "path", required: true, schema: TEXT }] };
const deep = inQuery("deep", "Asks the database too.", FLAG);

export const OWN_PATHS: Json = {
  "/auth/login": {
    post: operation(
      "Account",
      "login",
      "Sign in",
      { 200: answer("A bearer token, and a cookie.", session) },
      { requestBody: requestBody(credentials) },
    ),
  },
  "/auth/logout": { post: operation("Account", "logout", "End this session", { 204: answer("Signed out.") }) },
  "/auth/me": {
    get: operation(
      "Account",
      "me",
      "Read the signed-in account",
      { 200: answer("The account.", ref("SignedInUser")) },
      accessOf([signedIn]),
    ),
  },
  "/auth/password": {
    post: ownAccount(
      "changeMyPassword",
      "Change your password, which ends all your sessions and API tokens",
      { 200: answer("A new session in place of this one.", session) },
      { requestBody: requestBody(whole({ currentPassword: PASSWORD, newPassword: PASSWORD })) },
    ),
  },
  "/auth/sessions": {
    get: ownAccount("mySessions", "List your sessions", { 200: answer("The newest first.", sessions) }),
    delete: ownAccount("endMyOtherSessions", "End all your sessions but this one", { 204: answer("Ended.") }),
  },
  "/auth/sessions/{id}": {
    delete: ownAccount("endMySession", "End one of your sessions", { 204: answer("Ended.") }, byId),
  },
  "/auth/tokens": {
    get: ownAccount("myTokens", "List your API tokens", {
      200: answer("The newest first.", whole({ data: listOf(whole(apiToken)) })),
    }),
    post: ownAccount(
      "createMyToken",
      "Make an API token",
      { 201: answer("The token, shown this once.", whole({ ...apiToken, token: TEXT })) },
      { requestBody: requestBody(tokenRequest) },
    ),
  },
  "/auth/tokens/{id}": {
    delete: ownAccount("revokeMyToken", "Revoke one of your API tokens", { 204: answer("Revoked.") }, byId),
  },
  "/meta": {
    get: operation("Service", "meta", "List what the caller may see and do", {
      200: answer("The resources.", META_SCHEMA),
    }),
  },
  "/-/records": {
    get: operation(
      "Service",
      "find_records",
      "Find the records that have an id, in all that the caller may read",
      {
        200: answer("Each with its id and title.", whole({ data: listOf(whole({ resource: TEXT, record: OBJECT })) })),
      },
      {
        parameters: [
          { ...inQuery("id", "A record's id."), required: true },
          inQuery("resource", "Looks only in these: path names, with commas between."),
        ],
      },
    ),
  },
  "/health": {
    get: operation(
      "Service",
      "health",
      "Check that the server is up",
      { 200: answer("It is.", objectOf({ status: TEXT }, ["status"])) },
      { parameters: [deep] },
    ),
  },
};
