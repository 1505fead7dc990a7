import { describe, expect, test } from "@jest/globals";
import { Ajv2020 } from "ajv/dist/2020.js";
import fc from "fast-check";
import * as h from "haricot";
import * as v from "valibot";
import { z } from "zod";
import { FEATURES } from "../../engine/features.js";
import { openApiDocument } from "../../engine/rest/openapi/document.js";
import { resource } from "../migrations/support.js";
import { useApi } from "../support/api.js";
import { describeOnOneDriver, TARGETS } from "../support/databases.js";

const Code = h.defineFieldType({
  name: "Code",
  base: h.Text(),
  example: "A1",
  normalize: (code) => code.toUpperCase(),
});
const FIELDS = {
  amount: h.Decimal({ min: "1" }),
  note: h.Text({ optional: true, max: 5, description: "For the receipt." }),
  count: h.Integer({ default: 1, validate: (count) => (count === 13 ? "Unlucky." : undefined) }),
  at: h.Timestamp({ optional: true }),
  tags: h.ListOf(h.Integer(), { default: [] }),
  sizes: h.SetOf(["S", "M", "L"], { optional: true }),
  code: Code({ optional: true }),
};
const Tip = resource("Tip", FIELDS, { access: { read: h.anyone, write: h.anyone } });
const Tree = z.object({
  name: z.string().meta({ id: "Name/1" }),
  get children() {
    return z.array(Tree).optional();
  },
});
const isFree = async (name: string) => name !== "taken";

const route = (path: string, declared: object) =>
  h.defineRoute({
    method: "POST",
    path,
    access: h.anyone,
    handle: ({ body, query }) => ({ body, query, isDate: (body as any)?.at instanceof Date }),
    ...declared,
  });
const routes = [
  route("/fields", { body: FIELDS }),
  route("/search", { method: "GET", query: FIELDS }),
  route("/closed", { body: FIELDS, access: h.signedIn }),
  route("/grow", { body: FIELDS, handle: ({ body }) => body.tags.push(1) }),
  route("/zod", {
    query: z.object({ page: z.coerce.number().default(1), at: z.coerce.date().optional() }),
    body: z.strictObject({
      name: z.string().trim().refine(isFree, "Taken."),
      lines: z.array(z.object({ qty: z.int() })),
    }),
  }),
  route("/valibot", {
    query: v.object({ page: v.optional(v.string()) }),
    body: v.objectAsync({
      name: v.pipeAsync(v.string(), v.trim(), v.checkAsync(isFree, "Taken.")),
      lines: v.array(v.object({ qty: v.number() })),
    }),
  }),
  route("/tree", { body: Tree }),
  route("/described", { body: z.toJSONSchema(z.object({ name: z.string() })) }),
];
const app = h.defineApp({ resources: [Tip], routes });

describeOnOneDriver(TARGETS, "a route's declared input", (target) => {
  const api = useApi(target, app);

  test("field types give values as a class has them", async () => {
    const { body } = await api.guest.post("/api/fields", { amount: 2.5, at: "2026-03-01T10:00:00+01:00", code: "b2" });
    const values = { amount: "2.50", at: "2026-03-01T09:00:00.000Z", code: "B2", count: 1, tags: [] };
    expect(body).toEqual({ body: values, query: {}, isDate: true });
    for (let round = 0; round < 2; round++) expect((await api.guest.post("/api/grow", { amount: 1 })).body).toBe(1);
  });

  test("the text of a query string and of a form is converted", async () => {
    const text = "amount=3&note=&count=7&tags=1&tags=2&sizes=L&sizes=S";
    const values = { amount: "3.00", note: null, count: 7, tags: [1, 2], sizes: ["S", "L"] };
    expect((await api.guest.get(`/api/search?${text}`)).body.query).toEqual(values);
    const form = await api.guest.post("/api/fields", text, { "content-type": "application/x-www-form-urlencoded" });
    expect(form.body.body).toEqual(values);
  });

  test("every fault is named at once, after the access rule", async () => {
    const { status, body } = await api.guest.post("/api/fields", '{"count": 13, "nate": 1, "__proto__": 1}');
    expect([status, body.code]).toEqual([422, "VALIDATION_FAILED"]);
    expect(Object.entries(body.errors)).toEqual([
      ["amount", "Required."],
      ["count", "Unlucky."],
      ["nate", 'There is no field "nate" here. Did you mean "note"?'],
      ["__proto__", 'There is no field "__proto__" here.'],
    ]);
    expect((await api.guest.post("/api/fields")).body.errors).toEqual({ amount: "Required." });
    expect((await api.guest.get("/api/search?amount=x")).body.errors).toEqual({ amount: expect.any(String) });
    expect((await api.guest.post("/api/closed", {})).status).toBe(401);
    for (const sent of ["[]", "null", "{"]) expect((await api.guest.post("/api/fields", sent)).status).toBe(400);
  });

  test("a route and a resource with the same fields refuse the same values in the same words", async () => {
    const value = fc.oneof(
      fc.jsonValue({ maxDepth: 1 }),
      fc.constantFrom("1.234", "2", 13, ["S"], "2026-03-01T09:00:00Z"),
    );
    const data = fc.dictionary(fc.constantFrom(...Object.keys(FIELDS)), value, { maxKeys: 3 });
    for (const sent of fc.sample(data, { seed: 1, numRuns: 100 })) {
      const [own, other] = [await api.guest.post("/api/fields", sent), await api.guest.post("/api/tips", sent)];
      expect(own.body.errors).toEqual(other.body.errors);
    }
  });

  test.each(["zod", "valibot"])("%s checks it, asynchronously too, and its output is handed over", async (library) => {
    const post = async (sent?: object) => (await api.guest.post(`/api/${library}?page=2`, sent)).body;
    const page = library === "zod" ? 2 : "2";
    expect(await post({ name: " Ada ", lines: [] })).toMatchObject({ body: { name: "Ada" }, query: { page } });
    expect(await post({ name: "taken", lines: [{ qty: 1 }, { qty: "2" }] })).toMatchObject({
      status: 422,
      errors: { name: "Taken.", "lines.1.qty": expect.stringContaining("number") },
    });
    expect(Object.keys((await post()).errors)).toEqual(["name", "lines"]);
    expect(Object.keys((await post({ name: "a", lines: Array(500).fill({}) })).errors)).toHaveLength(100);
  });

  test("a fault of the whole is the detail, and a JSON Schema checks nothing", async () => {
    const { body } = await api.guest.post("/api/zod", { name: "a", lines: [], more: 1 });
    expect([body.status, body.detail, body.errors]).toEqual([422, 'Unrecognized key: "more"', undefined]);
    expect((await api.guest.post("/api/described", { name: 1 })).body.body).toEqual({ name: 1 });
  });
});

test("OpenAPI describes each kind of input", async () => {
  const document = JSON.parse(JSON.stringify(await openApiDocument(app, FEATURES)));
  const { paths, components } = document;
  const media = (path: string) => paths[path].post.requestBody.content["application/json"];
  const { properties, required } = components.schemas.TipCreate;
  expect(media("/fields").schema).toEqual({ type: "object", properties, required });
  expect(paths["/search"].get.parameters.slice(0, 2)).toMatchObject([
    { name: "amount", in: "query", required: true, schema: { type: "string" } },
    { name: "note", in: "query", required: false, description: "For the receipt." },
  ]);
  expect(media("/zod").schema).toMatchObject({ required: ["name", "lines"], additionalProperties: false });
  expect(paths["/zod"].post.parameters.slice(0, 2)).toMatchObject([{ name: "page", required: false }, { name: "at" }]);
  expect(media("/valibot").schema).toEqual({});
  const isTree = new Ajv2020({ strict: false, validateFormats: false }).compile({
    ...media("/tree").schema,
    components,
  });
  const trees = [
    { name: "a", children: [{ name: "b" }] },
    { name: "a", children: [{ name: 1 }] },
    media("/tree").example,
  ];
  expect(trees.map((tree) => isTree(tree))).toEqual([true, false, true]);
});

describe("a wrong declaration stops start-up", () => {
  test.each<[object, RegExp]>([
    [{ method: "GET", body: FIELDS }, /GET \/x declares a body.*as query/],
    [{ body: { amount: h.Decimal } }, /POST \/x's body.amount is no field type.*Call one/],
    [{ body: { kind: h.Enum, name: "text" } }, /body.kind is no field type.*body.name is no field type/s],
    [{ body: { id: h.Id(), tip: h.BelongsTo(() => Tip) } }, /body.id is no field type.*body.tip is no/s],
    [{ body: { address: { street: h.Text() } } }, /body.address .*nested objects/],
    [{ body: { name: z.string() } }, /body.name .*z\.object/],
    [{ body: { name: h.Text({ unique: true }) } }, /body.name has no option "unique"/],
    [{ body: { qty: h.Integer({ min: 1, default: 0 }) } }, /body.qty has a default that breaks/],
    [{ body: { kind: h.Enum([]) } }, /body.kind has no choices/],
    [{ body: h.Text() }, /body must be a Standard Schema, or field types/],
    [{ query: { type: "object" } }, /query must be a Standard Schema, or field types/],
    [{ query: { "~standard": { version: 2 } } }, /query is no Standard Schema of version 1/],
  ])("%# %s", (declared, message) => {
    expect(() => h.defineApp({ resources: [Tip], routes: [route("/x", declared)] })).toThrow(message);
  });

  test("types that preset a column's options are taken", () => {
    const body = { name: h.Username(), span: h.Interval(), password: h.Password() };
    expect(h.defineApp({ resources: [Tip], routes: [route("/x", { body })] }).routes).toHaveLength(1);
  });
});
