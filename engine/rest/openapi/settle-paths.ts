import { SETTLE_PATH } from "../../model/settled.js";
import { answer, type Json, objectOf, oneOf, PROBLEM_ANSWERS, requestBody, TEXT, whole } from "./shapes.js";

const SETTLED = objectOf(
  {
    outcome: oneOf("saved", "notSaved"),
    status: { type: "integer", description: "Of the saved write's response." },
    body: { description: "The saved write's response, where that was JSON." },
  },
  ["outcome"],
);

export const SETTLE_PATHS: Json = {
  [SETTLE_PATH]: {
    post: {
      // The underscore keeps it apart from the ids of routes and resources, which are in camel case.
      operationId: "write_settle",
      summary: "Find out what became of a write",
      description: "Open to: anyone signed in. A write that is not saved by now never will be with this key.",
      tags: ["Service"],
      security: [{ bearer: [] }, { cookie: [] }],
      requestBody: requestBody(whole({ key: { ...TEXT, description: "The write's Idempotency-Key." } })),
      responses: { 200: answer("The outcome.", SETTLED), ...PROBLEM_ANSWERS },
    },
  },
};
