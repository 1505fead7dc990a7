import { expect, test } from "@jest/globals";
import fc from "fast-check";
import { BelongsTo, defineApp, Id, Integer, LongText, ManyToMany, Resource, Text } from "haricot";
import { textType } from "../../engine/model/fields/text.js";
import { IdFormat } from "../../engine/model/id-format.js";
import { descriptionsOf, resource, useDatabase } from "../migrations/support.js";
import { describeOn, TARGETS } from "../support/databases.js";
import { CLASSES } from "./app.js";

function keyed(name: string, key: string[], members: Record<string, PropertyDecorator>, options: object = {}): any {
  const target = Object.defineProperty(class {}, "name", { value: name });
  for (const [member, decorate] of Object.entries(members)) decorate(target.prototype, member);
  Resource<any>({ key, history: false, ...options })(target);
  return target;
}

const shelf = (members: Record<string, PropertyDecorator> = {}, key = ["aisle", "place"]) =>
  keyed("Shelf", key, { aisle: Text({ max: 10 }), place: Integer(), ...members });

test("an id gives back the very texts that it was made from, and has one spelling", () => {
  const format = new IdFormat([textType(), textType()]);
  const text = fc.string({ unit: "binary" }).filter((one) => !one.includes("\0"));
  const roundTrip = fc.property(fc.tuple(text, text), (parts) => {
    const id = format.join(parts);
    expect([encodeURIComponent(id), format.accepts(id), format.split(id)]).toEqual([id, true, parts]);
  });
  const oneSpelling = fc.property(fc.stringMatching(/^[_~AQYw%-]{0,8}$/), (id) => {
    expect(format.accepts(id)).toBe(format.join(format.split(id)) === id);
  });
  for (const property of [roundTrip, oneSpelling]) fc.assert(property as fc.IProperty<unknown>, { seed: 18 });
});

const Shelf = shelf();
const Hen: any = keyed("Hen", ["egg"], { egg: BelongsTo(() => Egg) });
const Egg: any = keyed("Egg", ["hen"], { hen: BelongsTo(() => Hen) });
const jar = (members: Record<string, PropertyDecorator>) => [Shelf, resource("Jar", members)];
const columns = ["aisle", "place"];

test.each<[string, any[]]>([
  ['names "plaec" in key, but has no such field or belongs-to relation. Did you mean', [shelf({}, ["aisle", "plaec"])]],
  ['cannot use its option "key"', [shelf({}, [])]],
  ["Shelf.id has a decorator, but the class has a key", [shelf({ id: Id() })]],
  ["Shelf.place cannot be in the key, as it is optional", [shelf({ place: Integer({ optional: true }) })]],
  ["Shelf.place cannot be in the key, as it cannot be sorted", [shelf({ place: LongText() })]],
  ["as it has a read rule", [shelf({ place: Integer({ access: { read: "ADMIN" } }) })]],
  ["has a key that leads back to itself", [Hen, Egg]],
  ["in the key of Shelf (aisle, place). List them in columns", jar({ shelf: BelongsTo(() => Shelf, { column: "a" }) })],
  ["List them in targetColumns", jar({ shelves: ManyToMany(() => Shelf, { targetColumns: ["a", "b", "c"] }) })],
  [
    "is optional, but none of its columns is",
    jar({ aisle: Text(), place: Integer(), shelf: BelongsTo(() => Shelf, { columns, optional: true }) }),
  ],
  [
    "Jar.shelf would show aisle",
    jar({ aisle: Text({ access: { read: "ADMIN" } }), shelf: BelongsTo(() => Shelf, { columns }) }),
  ],
])("a mistake is named: %s", (problem, resources) => {
  expect(() => defineApp({ resources })).toThrow(problem);
});

describeOn(TARGETS, "migrating tables with such keys", (target) => {
  const at = useDatabase(target);

  test("they get their primary keys, foreign keys and indexes", async () => {
    await at.settle(defineApp({ resources: CLASSES, roles: { USER: [] } }));
    const shapeOf = async (name: string) => {
      const { primaryKey, foreignKeys } = await at.table(name);
      const keys = foreignKeys.map((key) => `${key.columns.join()} ${key.table.name} ${key.onDelete}`);
      return [primaryKey.join(), ...keys.toSorted()];
    };
    expect(await shapeOf("line")).toEqual(["basket_id,ware_id", "basket_id basket cascade", "ware_id ware refuse"]);
    expect(await shapeOf("claim")).toEqual([
      "id",
      "line_basket_id,line_ware_id line cascade",
      "swap_basket_id,swap_ware_id line clear",
    ]);
    expect(await shapeOf("alarm")).toEqual(["site,code", "site,chore_name chore refuse"]);
    expect(await shapeOf("alarm_extra")).toEqual([
      "site,code,chore",
      "site,chore chore cascade",
      "site,code alarm cascade",
    ]);
    expect((await at.table("line")).indexes.map((index) => index.columns[0])).toEqual(["ware_id"]);
  });

  test("a relation and a default are added to rows, and a key is never changed", async () => {
    const plain = { aisle: Text({ max: 10 }), place: Integer() };
    await at.settle(jar(plain));
    await at.sql("insert into shelf values ('a', 1), ('a', 2)", "insert into jar (aisle, place) values ('a', 3)");
    const pointing = jar({ ...plain, shelf: BelongsTo(() => Shelf, { columns }) });
    await at.refuses(pointing, 'points to shelf, which has no record for 1 row, such as "a, 3"');
    await at.sql("update jar set place = 2");
    expect(descriptionsOf(await at.settle(pointing))).toContain("Add a foreign key from jar.aisle, jar.place to shelf");
    expect(descriptionsOf(await at.settle(jar(plain))).join()).toContain("Drop foreign key");

    let count = 0;
    const withCode = { code: Integer({ default: () => ++count }) };
    const Jar = resource("Jar", plain);
    await at.settle([shelf(withCode), Jar]);
    expect(new Set((await at.rows("shelf", "code")).flat()).size).toBe(2);
    await at.refuses([shelf(withCode, ["aisle", "code"]), Jar], "would change from (aisle, place) to (aisle, code)");
    await at.refuses([shelf(withCode, ["place", "aisle"]), Jar], "lists it in another order");
  });
});
