import { expect, test } from "@jest/globals";
import { anyone, defineApp, Image, ListOf, Resource, signedIn, Text } from "haricot";
import { Role } from "../../schema/role.js";
import { User } from "../../schema/user.js";
import { useApi } from "../support/api.js";
import { describeOnInRelease, TARGETS } from "../support/databases.js";
import { upload, useFolder } from "./app.js";
import { HTML, PNG } from "./samples.js";

@Resource({
  key: ["site", "code"],
  access: { read: anyone, write: signedIn, delete: signedIn },
  actions: {
    addPhotos: {
      access: signedIn,
      input: { added: ListOf(Image(), { min: 1 }) },
      run: ({ record, input }: any) => ({ set: { photos: [...record.photos, ...input.added] } }),
    },
  },
})
class Plot {
  id!: string;
  @Text({ max: 20 }) site!: string;
  @Text({ max: 20 }) code!: string;
  @ListOf(Image(), { default: [], max: 4 }) photos!: string[];
}

const app = defineApp({ resources: [Plot, User, Role], roles: { USER: [] }, accounts: { resource: User } });

describeOnInRelease(TARGETS, "lists of files on a composite key", (target) => {
  const api = useApi(target, app, target.driver === "embedded" ? {} : useFolder());
  const photo = (name: string, bytes = PNG, client = api.admin) => upload(client, "plots.photos", name, bytes);
  const statuses = (values: string[]) => Promise.all(values.map(async (value) => (await api.guest.get(value)).status));

  test("an upsert attaches them, whichever way it turns out, and another record can share them", async () => {
    const [a, b, c] = [await photo("a.png"), await photo("b.png"), await photo("c.png")];
    const upsert = async (code: string, photos: string[]) =>
      (await api.admin.post("/api/plots?upsert=site,code", { site: "north", code, photos })).status;
    expect([
      await upsert("1", [a, b]),
      await upsert("1", [c, a]),
      await upsert("1", [a, await photo("d.png", HTML)]),
    ]).toEqual([201, 200, 422]);
    expect(await statuses([a, b, c])).toEqual([200, 404, 200]);
    expect(await upsert("2", [a, b, c])).toBe(201);
    expect(await statuses([b])).toEqual([200]);
  });

  test("an action takes them as its input, if they are the caller's and the field has room", async () => {
    const ann = await api.addUser("ann", "USER");
    const [a, b, c, anns] = [
      await photo("a.png"),
      await photo("b.png"),
      await photo("c.png"),
      await photo("d.png", PNG, ann),
    ];
    const { id } = (await api.admin.post("/api/plots", { site: "south", code: "1", photos: [a] })).body;
    const add = async (added: string[]) =>
      (await api.admin.post(`/api/plots/${encodeURIComponent(id)}/actions/addPhotos`, { added })).body;
    expect((await add([b, anns])).errors).toEqual({ added: expect.stringMatching(/^"d.png" is unknown/) });
    expect((await add([b, c])).photos).toEqual([a, b, c]);
    expect(JSON.stringify(await add([b, c]))).toContain("Must have at most 4 files.");
    expect(await statuses([b, c, anns])).toEqual([200, 200, 404]);
  });
});
