import { beforeAll, expect, test } from "@jest/globals";
import { anyone, defineApp, type RequestContext } from "haricot";
import { Auth } from "haricot/graphql";
import { Arg, Ctx, FieldResolver, Int, Query, Resolver, Root } from "type-graphql";
import { FEATURES } from "../../engine/features.js";
import { printAppSchema } from "../../engine/graphql/schema/print-schema.js";
import { Item } from "../../schema/item.js";
import { Person } from "../../schema/person.js";
import { Role } from "../../schema/role.js";
import { User } from "../../schema/user.js";
import { useApi } from "../support/api.js";
import { describeOn, TARGETS } from "../support/databases.js";

@Resolver(() => Item)
class StockResolver {
  @Auth("TELLER")
  @Query(() => [Item])
  async lowStock(@Arg("below", () => Int) below: number, @Ctx() { records }: RequestContext) {
    return (await records.list(Item, { filter: { qty: { lt: below } } })).data;
  }

  @FieldResolver(() => String)
  caption(@Root() item: Item) {
    return `${item.name} (${item.model})`;
  }

  @FieldResolver(() => Boolean)
  hasDate(@Root() item: Item) {
    return item.datemod.getTime() > 0;
  }

  @Auth(anyone)
  @Query(() => Int)
  misshapen() {
    return { secret: 1 };
  }

  @Auth(anyone)
  @Query(() => Int)
  broken(): number {
    throw new Error("select secret from somewhere");
  }
}

@Resolver()
class CarelessResolver {
  @Query(() => Int)
  open() {
    return 1;
  }

  @Auth("TELER")
  @Query(() => Int)
  misspelt() {
    return 1;
  }
}

const declared = {
  resources: [Person, Item, User, Role],
  roles: { SUPERVISOR: ["TELLER"], TELLER: ["USER"], USER: [] },
  accounts: { resource: User },
};
const app = defineApp({ ...declared, resolvers: () => [StockResolver] });

test("the printed schema shows role rules on generated and hand-written fields alike", async () => {
  const schema = await printAppSchema(app, FEATURES);
  expect(schema).toContain('item(id: ID!): Item @auth(roles: ["USER"])');
  expect(schema).toContain('createItem(data: ItemCreate!): Item! @auth(roles: ["TELLER"])');
  expect(schema).toContain('lowStock(below: Int!): [Item!]! @auth(roles: ["TELLER"])');
  expect(/^type User \{[^}]*\}/m.exec(schema)![0]).not.toContain("password");
});

test("a hand-written operation with no rule, or an unknown role, is refused with the schema", async () => {
  const careless = printAppSchema(defineApp({ ...declared, resolvers: () => [CarelessResolver] }), FEATURES);
  await expect(careless).rejects.toThrow(/Query.open has no rule[^]*Query.misspelt .* Did you mean "TELLER"/);
});

const repeat = (count: number, part: (n: number) => string) =>
  Array.from({ length: count }, (_, n) => part(n)).join(" ");

const REFUSALS: [what: string, query: string, message: RegExp][] = [
  ["a syntax error", "{ items { ", /Syntax Error/],
  ["an unknown field", "{ items { nodes { nme } } }", /Did you mean "name"/],
  [
    "too many relations in a row",
    `{ item(id: 1) { ${"owner { items(limit: 1) { ".repeat(5)} id ${"} }".repeat(5)} } }`,
    /limit of 8/,
  ],
  [
    "too much depth",
    `{ item(id: 1) { ${"owner { items { ".repeat(12)} id ${"} }".repeat(12)} } }`,
    /limit of 20 levels/,
  ],
  ["too many aliases", `{ ${repeat(101, (n) => `a${n}: item(id: 1) { id }`)} }`, /limit of 100 aliases/],
  ["too many rows", "{ persons(limit: 1000) { nodes { items(limit: 1000) { id } } } }", /limit of 300000 rows/],
  [
    "too many rows across aliases",
    `{ ${repeat(4, (n) => `a${n}: persons(limit: 1000) { nodes { items { id } } }`)} }`,
    /limit of 300000 rows/,
  ],
  [
    "fragments that multiply",
    `{ item(id: 1) { ...f0 } } ${repeat(30, (n) => `fragment f${n} on Item { ...f${n + 1} ...f${n + 1} }`)} fragment f30 on Item { id }`,
    /limit of/,
  ],
  [
    "deep nesting in a value",
    `{ items(filter: ${"{not:".repeat(9000)}{}${"}".repeat(9000)}) { totalCount } }`,
    /limit of/,
  ],
  ["two fields in one sort entry", "{ items(sort: [{ name: ASC, qty: ASC }]) { nodes { id } } }", /one field/],
];

describeOn(TARGETS, "GraphQL", (target) => {
  const api = useApi(target, app, { EXPECT_FAULTS: "true" });
  beforeAll(async () => {
    for (const [qty, name] of ["lamp", "stool", "tray"].entries()) {
      const { id } = await api.records.create(Person, { name: `owner of ${name}`, surname: "x" });
      await api.records.create(Item, { name, model: "m", price: "1.00", qty, ownerId: id });
    }
  });

  test("a hand-written resolver returns records, whose relations are read together", async () => {
    const statements = await api.statementsOf(async () => {
      const { data } = await api.admin.graphql("{ lowStock(below: 2) { price datemod owner { name } } }");
      expect(data.lowStock).toEqual(
        ["lamp", "stool"].map((name) => ({
          price: "1.00",
          datemod: expect.stringMatching(/Z$/),
          owner: { name: `owner of ${name}` },
        })),
      );
    });
    expect(statements).toHaveLength(2);
  });

  test("@Auth guards a hand-written resolver", async () => {
    const codeFor = async (client: any) =>
      (await client.graphql("{ lowStock(below: 2) { id } }")).errors[0].extensions.code;
    expect([await codeFor(api.guest), await codeFor(await api.addUser("u", "USER"))]).toEqual([
      "UNAUTHENTICATED",
      "FORBIDDEN",
    ]);
  });

  test("a hand-written field gets the whole record", async () => {
    expect(await api.admin.graphql("{ item(id: 1) { caption } }")).toEqual({ data: { item: { caption: "lamp (m)" } } });
  });

  test("a hand-written field gets a timestamp as a Date, under a generated query too", async () => {
    expect(await api.admin.graphql("{ item(id: 1) { hasDate datemod } }")).toEqual({
      data: { item: { hasDate: true, datemod: expect.stringMatching(/Z$/) } },
    });
  });

  test("a result that does not fit its type is the server's fault, and is not quoted", async () => {
    const answer = await api.guest.graphql("{ misshapen }");
    expect(answer.errors[0].extensions).toEqual({ code: "INTERNAL" });
    expect(JSON.stringify(answer)).not.toContain("secret");
  });

  test("a fault goes to the log, and not to the caller", async () => {
    const answer = await api.guest.graphql("{ broken }");
    expect(answer.errors[0].extensions).toEqual({ code: "INTERNAL" });
    expect(JSON.stringify(answer)).not.toContain("secret");
    expect(api.logged.at(-1)).toContain("select secret");
  });

  test.each(REFUSALS)("%s is refused before any SQL runs", async (_what, query, message) => {
    const statements = await api.statementsOf(async () => {
      const { errors } = await api.admin.graphql(query);
      expect(errors[0]).toMatchObject({ message: expect.stringMatching(message), extensions: { code: "BAD_REQUEST" } });
    });
    expect(statements).toEqual([]);
  });

  test("an error does not repeat a password from the variables", async () => {
    const answer = await api.admin.graphql("mutation($data: UserCreate!) { createUser(data: $data) { id } }", {
      data: { password: "open sesame" },
    });
    expect(answer.errors[0].message).toContain("username");
    expect(JSON.stringify(answer)).not.toContain("sesame");
  });

  test("a query can come by GET, and a mutation cannot", async () => {
    const byGet = (query: string) => api.admin.get(`/graphql?query=${encodeURIComponent(query)}`);
    expect((await byGet("{ items { totalCount } }")).body).toEqual({ data: { items: { totalCount: 3 } } });
    expect((await byGet("mutation { deleteItem(id: 1) }")).status).toBe(405);
    expect(await api.records.count(Item)).toBe(3);
  });

  test("a decimal literal keeps its digits", async () => {
    const { data } = await api.admin.graphql(
      "mutation { updateItem(id: 3, data: { price: 9999999999.99 }) { price } }",
    );
    expect(data.updateItem.price).toBe("9999999999.99");
  });
});
