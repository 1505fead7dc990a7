import { beforeAll, expect, test } from "@jest/globals";
import fc from "fast-check";
import {
  getNamedType,
  getOperationAST,
  type GraphQLField,
  type GraphQLObjectType,
  type GraphQLSchema,
  isLeafType,
  isNonNullType,
  parse,
} from "graphql";
import { BelongsTo, Computed, defineApp, HasMany, Id, Integer, Resource, rows, signedIn, Text } from "haricot";
import { FEATURES } from "../../engine/features.js";
import { planOf } from "../../engine/graphql/ready-rows.js";
import { buildAppSchema } from "../../engine/graphql/schema/build-schema.js";
import sample from "../../schema/index.js";
import { Role } from "../../schema/role.js";
import { User } from "../../schema/user.js";
import { type Client, useApi } from "../support/api.js";
import { describeOn, TARGETS } from "../support/databases.js";
import { Label, Shelf, Specimen } from "../support/every-type.js";

function isPlanned(schema: GraphQLSchema, { model }: typeof sample, query: string): boolean {
  const document = parse(query);
  return planOf(schema, model, document, getOperationAST(document)!) !== null;
}

// Both ways give the same responses, so only this notices if ordinary requests fall back to the slow one.
test.each([
  ["query ($id: ID!) { item(id: $id) { id name price datemod version } }", true],
  ["{ persons { totalCount nodes { name itemsCount items { qty owner { surname } } } } }", true],
  ["mutation ($data: ItemCreate!) { createItem(data: $data) { id name } }", true],
  ["mutation { placeOrder(lines: []) { id } }", false],
])("%s is copied past the executor: %s", async (query, isCopied) => {
  expect(isPlanned(await buildAppSchema(sample, FEATURES), sample, query)).toBe(isCopied);
});

/** A reader sees only some of its rows, fields and relations. */
@Resource({ access: { read: ["ADMIN", rows(signedIn, { rank: { lt: 3 } })], write: signedIn } })
class Remark {
  @Id() id!: number;
  @Integer() rank!: number;
  @Text({ optional: true }) text?: string;
  @Text({ default: "kept", access: { read: "ADMIN" } }) aside!: string;
  @BelongsTo(() => Specimen, { optional: true }) specimen?: Specimen;
  @BelongsTo(() => Remark, { optional: true }) parent?: Remark;
  @HasMany(() => Remark, "parent") replies?: Remark[];
  @Computed(Text(), { from: ["text"] }) get shout(): string | undefined {
    return this.text?.toUpperCase();
  }
}

const app = defineApp({ resources: [Remark, Specimen, Shelf, Label, User, Role], accounts: { resource: User } });

const SEED = 20_261_231;
const ROOTS = ["specimen(id: 1)", "specimen(id: 2)", "remark(id: 2)", "remark(id: 3)", "remark(id: 404)", "remarks"];
// Each can fail the whole operation. Beside another field, timing would decide which errors are reported.
const SOLE_ROOTS = ["specimens", "specimens(limit: 1, offset: 1)", "shelves", "labels", "remarks(limit: -1)"];
const MUTATION = "updateRemark(id: 2, data: { rank: 2 })";
const VARIABLES = { $flag: "Boolean!", $one: "Int" };
const DIRECTIVES = ["@skip(if: true)", "@skip(if: false)", "@include(if: false)", "@include(if: true)"];
// Names that a plain object has, or that a record has for something else.
const ALIASES = ["a", "b", "id", "name", "version", "constructor", "toString"];

type Below = (count: number) => number;

/** The operation with `[[` and `]]` around its top-level fields. */
function randomQuery(schema: GraphQLSchema, below: Below): string {
  const pick = <T>(list: readonly T[]): T => list[below(list.length)]!;
  const some = (most: number, make: () => string) => Array.from({ length: 1 + below(most) }, make);
  // A variable or this alias leaves all of an operation to graphql-js, so most operations have neither.
  const twist = pick(["", "", "", "", "$flag", "$one", "__proto__"]);
  const directive = () => (below(6) > 0 ? "" : twist === "$flag" ? "@skip(if: $flag)" : pick(DIRECTIVES));
  const fragments: string[] = [];
  // One response key must mean one field, wherever fragments merge it.
  const meanings = new Map<string, string>();

  function field(type: GraphQLObjectType, depth: number, path: string): string {
    const all = Object.values(type.getFields()).filter(({ args }) => !args.some((arg) => isNonNullType(arg.type)));
    const objects = all.filter((one) => !isLeafType(getNamedType(one.type)));
    const leaves = all.filter((one) => !objects.includes(one));
    const chosen = depth > 0 && objects.length > 0 && below(2) === 0 ? pick(objects) : pick([undefined, ...leaves]);
    const name = chosen?.name ?? "__typename";
    const isObject = chosen !== undefined && objects.includes(chosen);
    const limits = chosen?.args.some((arg) => arg.name === "limit")
      ? ["", `(limit: ${twist === "$one" ? twist : 1})`]
      : [""];
    // A relation may come twice, to be merged, or kept apart by its arguments.
    return some(isObject ? 2 : 1, () => {
      const call = name + pick(limits);
      let key = below(4) > 0 ? name : twist === "__proto__" ? twist : pick(ALIASES);
      if ((meanings.get(`${path}.${key}`) ?? call) !== call) key = `k${meanings.size}`;
      meanings.set(`${path}.${key}`, call);
      const inner = isObject ? under(chosen, depth - 1, `${path}.${key}`) : "";
      return `${key === name ? "" : `${key}: `}${call} ${directive()} ${inner}`;
    }).join(" ");
  }

  function selections(type: GraphQLObjectType, depth: number, path: string, maySpread = true): string {
    const parts = some(3, () => {
      if (!maySpread || below(5) > 0) return field(type, depth, path);
      const inner = selections(type, depth, path, below(4) === 0);
      if (below(2) === 0) return `... ${pick(["", `on ${type.name}`])} ${directive()} ${inner}`;
      const name = `F${fragments.length}`;
      fragments.push(`fragment ${name} on ${type.name} ${inner}`);
      return some(2, () => `...${name} ${directive()}`).join(" ");
    });
    return `{ ${parts.join(" ")} }`;
  }

  const under = ({ type }: GraphQLField<unknown, unknown>, depth: number, path: string): string =>
    selections(getNamedType(type) as GraphQLObjectType, depth, path);

  const isMutation = below(8) === 0;
  const fields = (isMutation ? schema.getMutationType() : schema.getQueryType())!.getFields();
  const sole = isMutation ? MUTATION : below(3) === 0 ? pick(SOLE_ROOTS) : undefined;
  const roots = some(isMutation ? 1 : 3, () => {
    const call = sole ?? pick(ROOTS);
    // The same field twice is merged.
    const key = `r${ROOTS.indexOf(call) + 1}`;
    return `${key}: ${call} ${under(fields[/^\w+/.exec(call)![0]]!, 2, key)}`;
  });
  const text = `{ [[ ${roots.join(" ")} ]] } ${fragments.join(" ")}`;
  const variables = Object.entries(VARIABLES).flatMap(([name, type]) =>
    text.includes(name) ? `${name}: ${type}` : [],
  );
  return `${isMutation ? "mutation" : "query"} ${variables.length > 0 ? `(${variables.join()})` : ""} ${text}`;
}

describeOn(
  TARGETS.filter(({ name }) => name === "postgres"),
  "copied rows",
  (target) => {
    const api = useApi(target, app);
    let schema: GraphQLSchema;
    let clients: Client[];

    beforeAll(async () => {
      const { records } = api;
      const shelf = await records.create(Shelf, { name: "high" });
      await records.create(Label, { id: "9007199254740993", name: "rare" });
      await records.create(Label, { id: "2", name: "common" });
      await records.create(Specimen, {
        name: "fern",
        code: "AB1",
        notes: "two\nlines",
        amount: 0,
        serial: "-9007199254740993",
        worth: "0.5",
        weight: 1e-7,
        alive: false,
        collectedOn: "1999-12-31",
        seenAt: new Date("2026-01-01T00:00:00.001Z"),
        place: "on loan",
        extra: { list: [1, null], toString: "text" },
        contact: "ada@example.com",
        link: "/fern",
        token: "123e4567-e89b-42d3-a456-426614174000",
        shelfId: shelf.id,
        labelIds: ["2", "9007199254740993"],
      });
      await records.create(Specimen, { name: "bare" });
      await records.create(Specimen, { name: "moss", shelfId: shelf.id, labelIds: ["2"] });
      await records.create(Remark, { rank: 3, text: "closed" });
      await records.create(Remark, { rank: 2, text: "open", parentId: 1, specimenId: 1 });
      await records.create(Remark, { rank: 1, parentId: 2 });
      await records.create(Remark, { rank: 1, text: "later", parentId: 2, specimenId: 2 });
      schema = await buildAppSchema(app, FEATURES);
      const reader = await api.addUser("reader");
      clients = [api.admin, reader];
      // So that no request in the comparison looks its session up.
      for (const client of clients) await client.get("/api/auth/me");
    });

    test("an unknown fragment is refused, also by a name that every object has", async () => {
      expect((await api.admin.graphql("{ remarks { ...constructor } }")).errors[0].message).toContain(
        "Unknown fragment",
      );
    });

    // Random operations seldom select the same fields under both.
    test("keep one relation apart under different arguments", async () => {
      const { data } = await api.admin.graphql("{ remark(id: 2) { replies { id } first: replies(limit: 1) { id } } }");
      expect(data.remark).toEqual({ replies: [{ id: "3" }, { id: "4" }], first: [{ id: "3" }] });
    });

    test("give the response that graphql-js gives, by the same statements, for random operations", async () => {
      const seen = { copied: 0, handedOver: 0, unplanned: 0 };
      await fc.assert(
        fc.asyncProperty(fc.gen(), async (gen) => {
          const below: Below = (count) => gen(fc.noBias, fc.nat(count - 1));
          const query = randomQuery(schema, below);
          const [client, variables] = [clients[below(clients.length)]!, { flag: below(2) === 0, one: 1 }];
          // A top-level fragment leaves the operation to graphql-js. The spaces keep the columns of errors the same.
          const plain = query.replace("[[", "    ").replace("]]", " ");
          const executed = query.replace("[[", "...{").replace("]]", "}");
          expect(isPlanned(schema, app, executed)).toBe(false);
          const send = async (text: string) => {
            let body: { data?: object; errors?: object[] } = {};
            const statements = await api.statementsOf(async () => (body = await client.graphql(text, variables)));
            // As text, so that the order of keys counts. That of errors and statements is a matter of timing.
            const errors = body.errors?.map((error) => JSON.stringify(error)).toSorted();
            return { query, data: JSON.stringify(body.data), errors, statements: statements.toSorted() };
          };
          const expected = await send(executed);
          // It is over one of the limits of a document.
          fc.pre(expected.data !== undefined);
          expect(await send(plain)).toEqual(expected);
          seen[!isPlanned(schema, app, plain) ? "unplanned" : expected.errors ? "handedOver" : "copied"]++;
        }),
        { seed: SEED, numRuns: 300, endOnFailure: true },
      );
      expect(Math.min(...Object.values(seen))).toBeGreaterThan(10);
      expect(seen.copied).toBeGreaterThan(80);
    });
  },
);
