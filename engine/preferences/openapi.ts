import type { Json } from "../http/feature.js";
import { signedIn } from "../model/rules.js";
import { OBJECT } from "../rest/openapi/json-schema.js";
import { body, type Operations, response, tagged } from "../rest/openapi/operation.js";
import type { PREFERENCE_ENDPOINTS } from "./feature.js";

const responses = { 200: response("All the preferences.", OBJECT) };
const operation = (id: string, summary: string, requestBody?: Json): Json =>
  tagged("Account")(id, summary, [signedIn], { requestBody, responses });

export const operations: Operations<typeof PREFERENCE_ENDPOINTS> = {
  read: operation("preferences", "Read your preferences"),
  set: operation("setPreferences", "Set some preferences; null removes one", body(OBJECT)),
  replace: operation("replacePreferences", "Replace all your preferences", body(OBJECT)),
};
