import { expect, test } from "@jest/globals";
import {
  anyone,
  BelongsTo,
  CreatedAt,
  defineApp,
  Enum,
  Formula,
  HasMany,
  Integer,
  rows,
  Text,
  Timestamp,
} from "haricot";
import { resource } from "../migrations/support.js";

const set = { status: "paid" };
const run = () => undefined;
const access = anyone;

function problemsOf(actions: unknown, options: object = {}, ...others: any[]): string[] {
  const members = {
    status: Enum(["draft", "paid"]),
    net: Integer(),
    gross: Formula(Integer(), "net * 2"),
    madeAt: CreatedAt(),
    paidAt: Timestamp({ optional: true }),
    parent: BelongsTo(() => Bill, { optional: true }),
  };
  const Bill: any = resource("Bill", members, { ...options, actions } as object);
  try {
    defineApp({ resources: [Bill, ...others] });
    return [];
  } catch (error: any) {
    return error.message.split("\n  - ").slice(1);
  }
}

test.each<[object, string]>([
  [{ set }, "has no rule. Give it access"],
  [{ access: "CLERK", set }, "the role CLERK, which is not declared"],
  [{ access }, "does nothing. Give it set, run, or both."],
  [{ access, set: {} }, "has a set with no values"],
  [{ access, set, wen: {} }, 'has no option "wen". Did you mean "when"?'],
  [{ access, run: "pay" }, 'cannot use its option "run". It must be a function.'],
  [{ access, set, when: { stats: { eq: "draft" } } }, 'has no field "stats". Did you mean "status"?'],
  [{ access, set, when: { status: { is: "draft" } } }, '"is" is not an operator'],
  [{ access, set, when: { status: { eq: "lost" } } }, "Must be one of: draft, paid"],
  [{ access, set, when: { status: undefined } }, "Its status is undefined."],
  [{ access, set, when: () => ({ stats: { eq: "draft" } }) }, "has a when on Bill.stats"],
  [{ access, set, when: (bill: any) => bill.status === "draft" }, 'reads "status" of its parameter, which is the user'],
  [{ access, set, when: ({ user }: any) => ({ net: { eq: user.id } }) }, 'has a when that reads "user"'],
  [{ access, set, when: async () => ({}) }, "has a when that gives a promise"],
  [{ access, set, when: () => true }, "has a when that gives no filter"],
  [{ access: rows(anyone, (bill: any) => bill.net > 1 && ({} as any)), set }, 'has a row rule that reads "net"'],
  [{ access, set, when: { or: [{ madeAt: { lt: new Date() } }] } }, "has a Date in when.or.0.madeAt.lt"],
  [{ access, set: { paidAt: new Date() } }, "has a Date in set.paidAt, which would stay"],
  [{ access: rows(anyone, { nett: { eq: 1 } }), set }, "has a row rule on Bill.nett"],
  [{ access, set: { stats: "paid" } }, 'sets stats, which is no field. Did you mean "status"?'],
  [{ access, set: { status: "lost" } }, "sets a value that is refused. status: Must be one of"],
  [{ access, set: { net: null } }, "net: Required."],
  [{ access, set: { id: 1 } }, "sets id, which is part of the key"],
  [{ access, set: { madeAt: new Date() } }, "sets madeAt, which Haricot fills in"],
  [{ access, set: { gross: 1 } }, "sets gross, which is computed"],
  [{ access, set: { parent: 1 } }, "which is a relation. Set parentId."],
  [{ access, run, input: { n: Integer } }, "input n is no field type"],
  [{ access, run, input: { n: HasMany(() => Object as any, "id") } }, "input n is no field type"],
  [{ access, run, input: { n: Integer({ unique: true }) } }, 'input n has no option "unique"'],
  [{ access, run, input: { version: Text() } }, "input version cannot have that name"],
  [{ access, run, input: { who: BelongsTo(() => Object) } }, "input who points to a class that is not registered"],
  [{ access, set, on: "many" }, "so it needs run"],
  [{ access, run, on: "resource", when: {} }, "takes no when or set"],
  [{ access: rows(anyone, {}), run, on: "resource" }, "takes no row rule"],
])("a wrong action stops start-up: %#", (action, problem) => {
  expect(problemsOf({ pay: action })).toEqual([expect.stringContaining(problem)]);
  expect(problemsOf({ pay: action })[0]).toMatch(/^Bill's action pay\b/);
});

test("a name must fit an address and GraphQL, and be free there", () => {
  const action = { access, run, input: { n: Integer() } };
  expect(problemsOf({ "mark-paid": action })).toEqual([expect.stringContaining("needs a name in camelCase")]);
  expect(problemsOf({ update: action })).toEqual([expect.stringContaining("would take the name of updateBill")]);
  expect(problemsOf({ createOld: action }, {}, resource("OldBill"))).toEqual([
    expect.stringContaining("createOldBill, which is taken"),
  ]);
  expect(problemsOf({ pay: action }, {}, resource("PayBillInput"))).toEqual([
    expect.stringContaining("PayBillInput, which is taken"),
  ]);
});

test("a view takes an action that only runs", () => {
  expect(problemsOf({ print: { access, run, when: { gross: { gt: 0 } } } }, { view: true })).toEqual([]);
  expect(problemsOf({ pay: { access, set } }, { view: true })).toEqual([
    expect.stringContaining("its class is read-only"),
  ]);
});
