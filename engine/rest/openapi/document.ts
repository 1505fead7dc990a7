import type { App } from "../../app.js";
import { SESSION_COOKIE } from "../../auth/cookies.js";
import { LIVE_PATHS } from "../../live/openapi.js";
import { ERROR_STATUS } from "../../model/errors.js";
import { withRoutes } from "./custom-paths.js";
import { withExamples } from "./examples.js";
import { exchangePaths, FILE_PROBLEMS } from "./exchange-paths.js";
import { FILE_PATHS } from "./file-paths.js";
import { OWN_PATHS, USER_SCHEMA } from "./own-paths.js";
import { postedReadPaths } from "./posted-read-paths.js";
import { PARAMETERS, resourcePaths } from "./resource-paths.js";
import { resourceSchemas } from "./resource-schemas.js";
import { SETTLE_PATHS } from "./settle-paths.js";
import { type Json, OBJECT, objectOf, TEXT } from "./shapes.js";
import { historyPaths, WRITE_PATHS, WRITE_SCHEMAS } from "./write-paths.js";

const PROBLEM = objectOf(
  {
    type: TEXT,
    title: TEXT,
    status: { type: "integer" },
    code: { ...TEXT, enum: Object.keys(ERROR_STATUS) },
    detail: TEXT,
    errors: { type: "object", additionalProperties: TEXT, description: "Messages by field or parameter." },
    problems: FILE_PROBLEMS,
    operation: { type: "integer", description: "In a batch: the position of the operation that was refused." },
    current: { ...OBJECT, description: "With STALE: the record as it is now." },
  },
  ["title", "status", "code", "detail"],
);

const DESCRIPTION = [
  "Sign in with `POST /auth/login`, then send the token as a bearer token.",
  "A page that uses the cookie can send `Haricot-User` with an account's id: any other caller then gets 401, and the response has the account's roles in `Haricot-Roles`. A sign-in with `Haricot-Cookie: keep` leaves the cookie alone.",
].join("\n\n");

const merged = (parts: readonly Json[]): Record<string, Json> => Object.assign({}, ...parts) as Record<string, Json>;

export function openApiDocument({ name, model: { resources }, routes }: App): Json {
  const paths = merged([
    OWN_PATHS,
    WRITE_PATHS,
    SETTLE_PATHS,
    FILE_PATHS,
    LIVE_PATHS,
    ...resources.flatMap((resource) => [resourcePaths(resource), historyPaths(resource), exchangePaths(resource)]),
  ]);
  const problem = {
    description: "A refusal or a failure (RFC 9457).",
    content: { "application/problem+json": { schema: PROBLEM } },
  };
  return {
    openapi: "3.1.0",
    info: {
      title: name,
      version: "1",
      description: DESCRIPTION,
    },
    servers: [{ url: "/api" }],
    paths: withExamples(withRoutes({ ...paths, ...postedReadPaths(paths) }, routes), resources),
    components: {
      schemas: merged([{ SignedInUser: USER_SCHEMA }, WRITE_SCHEMAS, ...resources.map(resourceSchemas)]),
      parameters: PARAMETERS,
      responses: { Problem: problem },
      securitySchemes: {
        bearer: { type: "http", scheme: "bearer" },
        cookie: { type: "apiKey", in: "cookie", name: SESSION_COOKIE },
      },
    },
  };
}
