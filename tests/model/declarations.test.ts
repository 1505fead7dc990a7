import { expect, test } from "@jest/globals";
import {
  anyone,
  BelongsTo,
  Decimal,
  defineApp,
  Enum,
  HasMany,
  Id,
  Integer,
  LongText,
  Resource,
  rows,
  Text,
} from "haricot";
import { Auth } from "haricot/graphql";

function problemsOf(declaration: Parameters<typeof defineApp>[0]): string[] {
  try {
    defineApp(declaration);
    return [];
  } catch (error: any) {
    return error.message.split("\n  - ").slice(1);
  }
}

@Resource()
class Depot {
  @Id() id!: number;
}

test("every problem is listed together, each with its class, field and fix", () => {
  @Resource({ title: "nme" as any, access: { read: "CLERC" } })
  class Parcel {
    @Text({ min: 9, max: 3 }) name!: string;
    @Integer({ max: 5, default: 6 }) grams!: number;
    @Decimal({ precision: 2, scale: 3 }) fee!: string;
    @Enum([]) state!: string;
    @LongText({ unique: true }) note!: string;
    @Text({ column: "name" }) alias!: string;
    @Integer() version!: number;
    @BelongsTo(() => Depot) depot?: Depot;
    @BelongsTo(() => Parcel, { onDelete: "clear" }) outer?: Parcel;
    @HasMany(() => Parcel, "outr" as any) inner?: Parcel[];
  }
  const expected = [
    /^Parcel has no key. Add @Id/,
    /^Parcel.name has a min above its max. Swap them/,
    /^Parcel.grams has a default that breaks its own rules. Must be at most 5/,
    /^Parcel.fee has precision 2 and scale 3/,
    /^Parcel.state has no choices/,
    /^Parcel.depot points to Depot, which is not registered. Add Depot to resources/,
    /^Parcel.outer is cleared on delete, but cannot be null/,
    /^Parcel.inner is the other side of Parcel.outr.* Did you mean "outer"/,
    /^Parcel names "nme" in title.* Did you mean "name"/,
    /^Parcel.note is too long to be unique/,
    /^Parcel has a rule for the role CLERC.* Did you mean "CLERK"/,
    /^Parcel.version needs the name "version", which Haricot uses/,
    /^Parcel.alias needs the column "name", which Parcel.name uses/,
  ];
  expect(problemsOf({ resources: [Parcel], roles: { CLERK: [] } })).toEqual(
    expected.map((text) => expect.stringMatching(text)),
  );
});

test("a text id must fit the change log", () => {
  @Resource()
  class Page {
    @Id({ type: "text", max: 256 }) id!: string;
  }
  expect(problemsOf({ resources: [Page] })).toEqual(["Page.id is an id, so its max must be at most 255."]);
});

test("names that would collide in the database or an API are refused", () => {
  @Resource({ table: "depot" })
  class DepotPage {
    @Id() id!: number;
  }
  @Resource({ plural: "health", table: "haricot_checks" })
  class Check {
    @Id() id!: number;
  }
  class Plain {}
  expect(problemsOf({ resources: [Depot, DepotPage, Check, Plain, undefined as any] })).toEqual(
    [
      /^Plain .* Put @Resource/,
      /^resources\[4\] is not a class/,
      /^DepotPage needs the table "depot"/,
      /^DepotPage needs the GraphQL type/,
      /^Check has the table "haricot_checks"/,
      /^Check needs the path "health"/,
    ].map((text) => expect.stringMatching(text)),
  );
});

test("a misspelt option is refused, since the schema runs without a type check", () => {
  @Resource({ acess: { read: anyone } } as any)
  class Crate {
    @Id() id!: number;
    @Text({ uniqe: true, access: { raed: "ADMIN" } } as any) name!: string;
    @BelongsTo(() => Depot, { optinal: true } as any) depot?: Depot;
  }
  expect(problemsOf({ resources: [Crate, Depot] }).toSorted()).toEqual(
    [
      /^Crate has no option "acess". Did you mean "access"/,
      /^Crate.depot has no option "optinal". Did you mean "optional"/,
      /^Crate.name has a rule for "raed"/,
      /^Crate.name has no option "uniqe". Did you mean "unique"/,
    ].map((text) => expect.stringMatching(text)),
  );
});

test("an option of the wrong form is named, with the right one", () => {
  const options: any = {
    unique: ["name", "depot"],
    hooks: { beforeCreate() {} },
    access: { read: () => true, create: "anyone", update: (rows as any)({ name: { eq: "x" } }) },
  };
  @Resource(options)
  class Crate {
    @Id() id!: number;
    @Text({ pattern: "^a", optional: "yes", maxLength: 3 } as any) name!: string;
    @Text(80 as any) code!: string;
    @Enum("open" as any) state!: string;
    @BelongsTo(Depot as any) depot?: Depot;
    @((HasMany as any)(() => Crate)) inner?: Crate[];
  }
  expect(problemsOf({ resources: [Crate, Depot] }).toSorted()).toEqual(
    [
      /^Crate cannot use its option "unique". It must be a list of field sets/,
      /^Crate has a rule for the role ANYONE.* without quotes/,
      /^Crate has a rule of an unknown form/,
      /^Crate's hooks has no option "beforeCreate". Did you mean "beforeWrite"/,
      /^Crate.code has options that are no object/,
      /^Crate.depot must name its class in a function/,
      /^Crate.inner must name the relation that points here/,
      /^Crate.name cannot use its option "optional". It must be true or false/,
      /^Crate.name has a pattern that is no regular expression/,
      /^Crate.name has no option "maxLength". Did you mean "max"/,
      /^Crate.state has no choices/,
    ].map((text) => expect.stringMatching(text)),
  );
  expect(() => Auth(undefined as any)(Crate.prototype, "open")).toThrow("Crate.open has no rule in its @Auth");
});

test.each<[object, RegExp]>([
  [{ roles: ["USER"] }, /"roles". It must be each role with those that it includes/],
  [{ accounts: Depot }, /"accounts". It must be like { resource: User }/],
  [{ resolvers: [Depot] }, /"resolvers". It must be a function/],
  [{ resources: undefined }, /has no resources/],
  [{ routes: [{ method: "GET", path: "/ping", access: anyone }] }, /GET \/ping has nothing to answer with/],
])("defineApp refuses %j", (options, problem) => {
  expect(problemsOf({ resources: [Depot], ...options })).toEqual([expect.stringMatching(problem)]);
});

test("a decorator that is not called, or an initial value, is not passed over", () => {
  @Resource()
  class Crate {
    @Id() id = 0;
    @(Text as any) name!: string;
    @Integer() slots = 6;
    @Integer({ default: 2 }) lids = 2;
  }
  @(Resource as any)
  class Bare {}
  expect(problemsOf({ resources: [Crate, Bare] })).toEqual(
    [
      /^resources\[1\] .* @Resource\(\)/,
      /^Crate.name has a decorator that is not called/,
      /^Crate.slots has an initial value, which no record gets. Give it as { default/,
    ].map((text) => expect.stringMatching(text)),
  );
});

test("a row rule is checked for its field names, and may need a real account for its values", () => {
  const misspelt = rows<any>("ADMIN", (user) => ({
    or: [{ depotID: { eq: user.id } }, { depot: { name: { eq: "x" } } }],
  }));
  const particular = rows<any>("ADMIN", (user) => ({ id: { eq: user.username.split("@")[1].length } }));
  @Resource({ access: { read: [misspelt, particular] } })
  class Crate {
    @Id() id!: number;
    @BelongsTo(() => Depot) depot?: Depot;
  }
  expect(problemsOf({ resources: [Crate, Depot] })).toEqual([
    expect.stringMatching(/^Crate has a row rule on Crate.depotID.* Did you mean "depotId"/),
    expect.stringMatching(/^Crate has a row rule on Depot.name/),
  ]);
});

test("a route with no rule is refused", () => {
  const routes: any = [{ method: "GET", path: "/ping", handle: () => 1 }];
  expect(problemsOf({ resources: [Depot], routes })).toEqual([
    expect.stringMatching(/^The route GET \/ping has no rule/),
  ]);
});

test("names come from the class, and members can be inherited", () => {
  abstract class Keyed {
    @Id() id!: number;
  }
  @Resource()
  class DeliveryCategory extends Keyed {
    @Text() shortName!: string;
    @BelongsTo(() => Depot) homeDepot?: Depot;
  }
  const [resource] = defineApp({ resources: [DeliveryCategory, Depot] }).model.resources;
  expect(resource).toMatchObject({
    table: { name: "delivery_category" },
    path: "delivery-categories",
    plural: "deliveryCategories",
  });
  expect(resource!.fields.map(({ column }) => column)).toEqual(["id", "short_name", "home_depot_id"]);
});
