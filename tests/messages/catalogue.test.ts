import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "@jest/globals";
import { ApiError } from "../../engine/model/errors.js";
import { apiError, fieldMessagesOf, messageOf, msg } from "../../engine/model/message.js";
import { withErrorPath } from "../../engine/records/write/error-path.js";
import { collectMessages } from "../../scripts/collect-messages.js";
import { scratchFolder } from "../host/process.js";

test("each of the engine's messages has one code, and each code one text", () => {
  const { catalogue, faults } = collectMessages(process.cwd());
  expect(faults).toEqual([]);
  expect(catalogue["text.tooLong"]).toBe("Must be at most %{max} characters; this has %{length}.");
});

test.each([
  ["msg`a.b: One.`; msg`a.b: Two.`", "a.b has another text too"],
  ["msg`a.b: Of ${{ one }}.`; msg`a.b: Of ${{ other }}.`", "a.b has another text too"],
  ["msg`a.b: One.`; msg`a.c: One.`", "a.c has the text of a.b"],
  ["msg`Note: one.`", "does not start with a code"],
  ["msg`a.b: Of ${values}.`", "must give each parameter"],
  ["msg`a.b: Of ${{ one, other }}.`", "must give each parameter"],
  ['new ApiError("CONFLICT", text)', "uses ApiError"],
  ["class Own extends InvalidValue {}", "uses InvalidValue"],
  ['verbatim("One.")', "has a text with no code"],
])("the collector reports %s", (source, fault) => {
  const root = scratchFolder();
  mkdirSync(join(root, "engine"));
  writeFileSync(join(root, "engine/one.ts"), source);
  expect(collectMessages(root).faults).toEqual([expect.stringContaining(fault)]);
});

test("a parameter's text is never expanded", () => {
  const name = "%{other} $& ${other} a: b";
  expect(msg`a.b: ${{ name }} and ${{ other: 0 }}.`.text).toBe(`${name} and 0.`);
});

test("an error of the engine has the members of an application's own, and no others", () => {
  const message = msg`a.b: Required.`;
  const coded = apiError("CONFLICT", message, { errors: { qty: message }, operation: 1 });
  const plain = new ApiError("CONFLICT", "Required.", { errors: { qty: "Required." }, operation: 1 });
  expect(coded).toBeInstanceOf(ApiError);
  expect(JSON.stringify(coded)).toBe(JSON.stringify(plain));
  expect([coded.message, messageOf(coded), fieldMessagesOf(coded)]).toEqual(["Required.", message, [["qty", message]]]);
});

test("an application that catches an error and rewords it keeps its words", () => {
  const message = msg`a.b: Required.`;
  const [whole, byField] = [apiError("CONFLICT", message), apiError("CONFLICT", message, { errors: { qty: message } })];
  whole.message = "Ours.";
  Object.assign(byField.details.errors!, { qty: "Ours too." });
  expect(withErrorPath({ path: "0" }, whole)).toMatchObject({ message: "0: Ours." });
  expect(withErrorPath({ path: "0" }, byField)).toMatchObject({ message: "0.qty: Ours too." });
});
