import { expect, test } from "@jest/globals";
import {
  anyone,
  Computed,
  Decimal,
  defineApp,
  defineFieldType,
  Id,
  Integer,
  Json,
  Password,
  Resource,
  type ResourceOptions,
  Text,
} from "haricot";
import { startApi, useApi } from "../support/api.js";
import { describeOn, TARGETS } from "../support/databases.js";

const NO_COLOR = "Must be a colour.";
const COLOR = {
  name: "Color",
  base: Text({ max: 7 }),
  example: "#2f7d4f",
  normalize: (text: string) => text.trim().toLowerCase(),
  validate: (text: string) => (/^#[\da-f]{6}$/.test(text) ? undefined : NO_COLOR),
};
const Color = defineFieldType(COLOR);
const Dozens = defineFieldType({
  name: "Dozens",
  base: Integer({ min: 0 }),
  example: 24,
  validate: (count) => (count % 12 === 0 ? undefined : "Must be whole dozens."),
});
const Tags = defineFieldType({
  name: "Tags",
  base: Json(),
  example: ["matt"],
  normalize: (tags) => (Array.isArray(tags) ? [...new Set(tags)].toSorted() : tags),
});

const OPEN: ResourceOptions<object> = { access: { read: anyone, write: anyone, delete: anyone } };

@Resource(OPEN)
class Paint {
  @Id() id!: number;
  @Color({ search: true, validate: (shade) => (shade === "#000000" ? "Is sold out." : undefined) }) shade!: string;
  @Dozens({ default: 12 }) tins!: number;
  @Tags({ optional: true }) tags?: string[];
  @Computed(Color(), { from: ["shade"] }) get red(): string {
    return `${this.shade.slice(0, 3)}0000`.toUpperCase();
  }
}

describeOn(
  TARGETS.filter(({ name }) => name === "postgres" || name === "mysql"),
  "an application's own field types",
  (target) => {
    const api = useApi(target, defineApp({ resources: [Paint] }));
    const create = async (data: object) => (await api.guest.post("/api/paints", data)).body;
    const list = async (query: string) =>
      (await api.guest.get(`/api/paints?${query}`)).body.data.map(({ shade }: Paint) => shade);

    test("a write is normalized, and checked by the base, the type and the field", async () => {
      const made = await create({ shade: " #2F7D4F ", tags: ["b", "a", "b"] });
      expect(made).toMatchObject({ shade: "#2f7d4f", tins: 12, tags: ["a", "b"], red: "#2f0000" });
      expect((await create({ shade: 7, tins: -12 })).errors).toEqual({
        shade: "Must be text.",
        tins: "Must be at least 0.",
      });
      expect((await create({ shade: "green", tins: 5 })).errors).toEqual({
        shade: NO_COLOR,
        tins: "Must be whole dozens.",
      });
      expect((await create({ shade: "#000000" })).errors).toEqual({ shade: "Is sold out." });
      await expect(api.records.create(Paint, { shade: "green" })).rejects.toThrow(NO_COLOR);
    });

    test("GraphQL has the base's scalar and the same rules", async () => {
      const write = (data: string) => api.guest.graphql(`mutation { createPaint(data: ${data}) { shade tins } }`);
      expect((await write('{ shade: "#AA0001", tins: 36 }')).data.createPaint).toEqual({ shade: "#aa0001", tins: 36 });
      expect((await write('{ shade: "red" }')).errors[0].extensions.errors).toEqual({ shade: NO_COLOR });
      const found = await api.guest.graphql('{ paints(filter: { shade: { eq: "#AA0001" } }) { totalCount } }');
      expect(found.data.paints.totalCount).toBe(1);
    });

    test("a filter's operand is normalized, and need not be valid", async () => {
      await create({ shade: "#bb0002", tins: 120 });
      expect(await list("filter[shade]=%23BB0002")).toEqual(["#bb0002"]);
      expect(await list("filter[shade][startsWith]=%23BB")).toEqual(["#bb0002"]);
      expect(await list("filter[tins][gt]=100")).toEqual(["#bb0002"]);
      expect(await list("q=bb0")).toEqual(["#bb0002"]);
      expect(await list("filter[shade]=green")).toEqual([]);
    });

    test("history logs the stored spelling, and a restore brings it back", async () => {
      const { id } = await create({ shade: "#CC0003" });
      await api.guest.patch(`/api/paints/${id}`, { shade: "#CC0004" });
      const { text } = await api.guest.get(`/api/paints/${id}/history`);
      expect(new Set(text.match(/#cc000\d/gi))).toEqual(new Set(["#cc0003", "#cc0004"]));
      await api.guest.delete(`/api/paints/${id}`);
      expect((await api.guest.post(`/api/paints/${id}/restore`, {})).body.shade).toBe("#cc0004");
    });

    test("an import reads cells as the base does, and an export gives the stored values", async () => {
      const send = (csv: string) => api.guest.post("/api/paints/import", csv, { "content-type": "text/csv" });
      expect((await send("shade,tins\nteal,12\n")).text).toContain(NO_COLOR);
      expect((await send('shade,tins\n#DD0005,"1,200,000"\n')).status).toBe(200);
      expect((await api.guest.get("/api/paints/export?format=csv")).text).toContain("#dd0005,1200000");
    });

    test("the panel is told the type's name and the base's widget, and OpenAPI's example is valid", async () => {
      const { fields } = (await api.guest.get("/api/meta")).body.resources[0];
      expect(fields.slice(1, 3)).toMatchObject([
        { type: "Color", widget: "text" },
        { type: "Dozens", widget: "integer", aggregates: expect.arrayContaining(["sum"]) },
      ]);
      const { paths, components } = (await api.guest.get("/api/openapi.json")).body;
      expect(components.schemas.PaintCreate.properties.shade).toMatchObject({ maxLength: 7, examples: ["#2f7d4f"] });
      const { example } = paths["/paints"].post.requestBody.content["application/json"];
      expect(await create(example)).toMatchObject({ shade: "#2f7d4f" });
    });

    test("a field of the base's type takes the new type with no migration, and keeps its values", async () => {
      const appWith = (type: PropertyDecorator) => {
        @Resource(OPEN)
        class Wall {
          @Id() id!: number;
          @type shade!: string;
        }
        return defineApp({ resources: [Wall] });
      };
      const database = await target.create();
      try {
        const before = await startApi(database, appWith(Text({ max: 7 })));
        await before.guest.post("/api/walls", { shade: "Green" }).finally(before.stop);
        const after = await startApi(database, appWith(Color()));
        expect((await after.guest.get("/api/walls/1").finally(after.stop)).body.shade).toBe("Green");
        expect([before, after].map(({ logged }) => logged.join().includes("Migrated"))).toEqual([true, false]);
      } finally {
        await database.drop();
      }
    });
  },
);

const NO_BASE = "needs a text, number or JSON type as its base.";

test.each<[object, string]>([
  [{ name: "color" }, "needs a name that starts with a capital"],
  [{ name: undefined }, "needs a name that starts with a capital"],
  [{ base: undefined }, NO_BASE],
  [{ base: Text }, NO_BASE],
  [{ base: Password() }, NO_BASE],
  [{ base: Id({ type: "text" }) }, NO_BASE],
  [{ base: Text({ unique: true }) }, 'has a base that has no option "unique".'],
  [{ base: Decimal({ precision: 2, scale: 3 }) }, "has precision 2 and scale 3."],
  [{ example: undefined }, "needs an example."],
  [{ example: "green" }, `does not accept its own example. ${NO_COLOR}`],
  [{ normalise: String }, 'has no option "normalise". Did you mean "normalize"?'],
  [{ normalize: "lower" }, 'cannot use its option "normalize". It must be a function.'],
  [{ normalize: (text: string) => `#${text}`, example: "2f7d4f" }, "changes a value that it has normalized already."],
  [{ validate: async () => undefined }, "does not accept its own example. The validate of Color must return a message"],
])("the wrong definition %# stops start-up, by the field's name", (fault, message) => {
  const Faulty = defineFieldType({ ...COLOR, ...fault });
  @Resource()
  class Wall {
    @Id() id!: number;
    @Faulty() shade!: string;
  }
  expect(() => defineApp({ resources: [Wall] })).toThrow(`Wall.shade has a field type that ${message}`);
});

test("a field cannot have its base's options, or a default that its type refuses", () => {
  @Resource()
  class Wall {
    @Id() id!: number;
    @Color({ max: 9, default: "green" } as object) shade!: string;
  }
  expect(() => defineApp({ resources: [Wall] })).toThrow(/no option "max".*breaks its own rules. Must be a colour/s);
});
