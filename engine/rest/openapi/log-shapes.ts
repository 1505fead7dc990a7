// What the routes that read the log have in common.
import { LIMITS } from "../../model/limits.js";
import { use } from "./resource-paths.js";
import { answer, inQuery, PROBLEM_ANSWERS, ref } from "./shapes.js";

export const ID = { type: ["integer", "string"] };

export const PAGING = [
  inQuery("limit", `${LIMITS.defaultPageSize} by default.`, {
    type: "integer",
    minimum: 1,
    maximum: LIMITS.historyPageSize,
  }),
  ...use("after"),
];
export const CHANGES = { 200: answer("One page, newest first.", ref("LoggedChanges")), ...PROBLEM_ANSWERS };
