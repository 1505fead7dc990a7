// Both ways give the same answers, so only this notices if ordinary requests fall back to the slow one.
import { expect, test } from "@jest/globals";
import { getOperationAST, parse } from "graphql";
import { FEATURES } from "../../engine/features.js";
import { planOf } from "../../engine/graphql/ready-rows.js";
import { buildAppSchema } from "../../engine/graphql/schema/build-schema.js";
import sample from "../../schema/index.js";

test.each([
  ["query ($id: ID!) { item(id: $id) { id name price datemod version } }", true],
  ["{ persons { totalCount nodes { name itemsCount items { qty owner { surname } } } } }", true],
  ["mutation ($data: ItemCreate!) { createItem(data: $data) { id name } }", true],
  ["mutation { placeOrder(lines: []) { id } }", false],
])("%s is copied past the executor: %s", async (query, isCopied) => {
  const document = parse(query);
  const plan = planOf(await buildAppSchema(sample, FEATURES), sample.model, document, getOperationAST(document)!);
  expect(plan !== null).toBe(isCopied);
});
