import { expect, test } from "@jest/globals";
import * as h from "haricot";
import { resource } from "../migrations/support.js";

function problemsOf(declaration: Parameters<typeof h.defineApp>[0]): string[] {
  try {
    h.defineApp(declaration);
    return [];
  } catch (error: any) {
    return error.message.split("\n  - ").slice(1);
  }
}

const status = { status: h.Enum(["open", "closed"]) };
const code = (archived: unknown, active: unknown) => ({ archive: { field: "status", archived, active } });

test.each<[object, Record<string, PropertyDecorator>, string]>([
  [{ archive: 1 }, {}, 'Part cannot use its option "archive". It must be true, a field\'s name, or like'],
  [{ archive: { field: "status", archived: "closed" } }, status, 'cannot use its option "archive"'],
  [
    { archive: "goneAd" },
    { goneAt: h.Timestamp({ optional: true }) },
    'has no such field to use there. Did you mean "goneAt"?',
  ],
  [{ archive: "id" }, {}, 'names "id" in archive'],
  [{ archive: "madeAt" }, { madeAt: h.CreatedAt() }, 'names "madeAt" in archive'],
  [
    { archive: "goneAt" },
    { goneAt: h.Timestamp() },
    "Part.goneAt must be empty while a record is active. Add optional",
  ],
  [{ archive: "goneAt" }, { goneAt: h.Timestamp({ optional: true, default: () => new Date() }) }, "Remove the default"],
  [
    { archive: "isActive" },
    { isActive: h.Bool() },
    'Write archive: { field: "isActive", archived: false, active: true }',
  ],
  [{ archive: "gone" }, { gone: h.Bool({ default: true }) }, "Part.gone has a default that means archived"],
  [{ archive: "status" }, status, "Part.status is no date or flag, so its values are needed"],
  [{ archive: "data" }, { data: h.Json() }, "Part.data cannot say whether a record is archived"],
  [code("shut", "open"), status, "Part.status cannot hold the values that archive gives it"],
  [code("open", "open"), status, "has one value for both"],
  [code("closed", null), status, "cannot be null while a record is active"],
  [{ archive: true }, { archived: h.Bool() }, 'Write archive: "archived" to use it'],
  [{ archive: true, existing: true }, {}, "is an existing table. Name a column that it has"],
  [{ archive: true, view: true }, {}, "is a view, which gets no new column"],
  [{ access: { archive: "ADMIN" } }, {}, 'has a rule for "archive", but no archive'],
  [{ archive: true, access: { archive: "NOBODY_HAS" } }, {}, "the role NOBODY_HAS, which is not declared"],
])("%j is refused with its fix", (options, members, problem) => {
  const Part = resource("Part", { id: h.Id(), ...members }, options);
  expect(problemsOf({ resources: [Part] })).toEqual([expect.stringContaining(problem)]);
});

test("a class's own archivedAt is used, and a field called archived is otherwise its own", () => {
  const members = () => ({ id: h.Id(), archived: h.Bool(), archivedAt: h.DateOnly({ optional: true }) });
  const [Part, Plain] = [resource("Part", members(), { archive: true, existing: true }), resource("Plain", members())];
  const [part, plain] = h.defineApp({ resources: [Part, Plain] }).model.resources;
  expect([part!.archive?.field.type.name, [...part!.actions.keys()]]).toEqual(["date", ["archive", "unarchive"]]);
  expect([plain!.archive, plain!.actions.size]).toEqual([undefined, 0]);
});

test("roles and tenants cannot be archived", () => {
  const Role = resource(
    "Role",
    { id: h.Id(), name: h.Text({ max: 40, unique: true }) },
    { archive: true, tenant: false },
  );
  const Company = resource("Company", { id: h.Id() }, { archive: true });
  const User = resource("User", {
    id: h.Id(),
    username: h.Username(),
    password: h.Password(),
    roles: h.ManyToMany(() => Role),
    company: h.BelongsTo(() => Company, { optional: true }),
  });
  expect(problemsOf({ resources: [Role, Company, User], accounts: { resource: User, tenant: "company" } })).toEqual([
    expect.stringContaining("Role gives accounts their roles, so it cannot be archived."),
    expect.stringContaining("Company holds the tenants, which cannot be archived."),
  ]);
});

test("the option names a field of the class, for the compiler too", () => {
  // @ts-expect-error: there is no such field.
  @h.Resource({ archive: "gone" })
  class Misspelt {
    @h.Id() id!: number;
  }
  // @ts-expect-error: a code needs both values.
  @h.Resource({ archive: { field: "code", archived: "2" } })
  class Halved {
    @h.Id() id!: number;
    @h.Text() code!: string;
  }
  expect(problemsOf({ resources: [Misspelt, Halved] })).toHaveLength(2);
});
