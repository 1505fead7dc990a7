import { afterEach, expect, jest, test } from "@jest/globals";
import { clearFiles } from "../../engine/files/clear.js";
import { anyone, defineApp, Image, ListOf } from "../../engine/index.js";
import { jsonLog } from "../../engine/log.js";
import { resource } from "../migrations/support.js";
import { type Api, startApi } from "../support/api.js";
import { describeOnInRelease, TARGETS } from "../support/databases.js";
import { upload, useFolder } from "./app.js";
import { PNG } from "./samples.js";

const access = { read: anyone, write: anyone, delete: anyone, history: anyone, restore: anyone };
const albums = (members: Record<string, PropertyDecorator>) =>
  defineApp({ resources: [resource("Album", members, { access, history: true })] });

// Two versions run at once, which the embedded database does not allow.
describeOnInRelease(
  TARGETS.filter(({ driver }) => driver !== "embedded"),
  "a file field that becomes a list",
  (target) => {
    const folder = useFolder();
    afterEach(() => void jest.restoreAllMocks());

    test.each([
      ["photo", ListOf(Image(), { optional: true }), null],
      ["photos", ListOf(Image(), { renamedFrom: "photo", default: [] }), []],
    ])("as %s keeps its files and its history, also beside the older version", async (name, list, none) => {
      const database = await target.create();
      const running: Api[] = [];
      try {
        const old = await startApi(database, albums({ photo: Image({ optional: true, index: true }) }), folder);
        running.push(old);
        const values: string[] = [];
        for (const file of ["first.png", "it's (2), 名.png", "deleted.png"])
          values.push(await upload(old.guest, "albums.photo", file, PNG));
        const [first, second, deleted] = values;
        for (const photo of [first, null, deleted]) await old.guest.post("/api/albums", { photo });
        await old.guest.patch("/api/albums/1", { photo: second });
        await old.guest.delete("/api/albums/3");

        const { guest, ...current } = await startApi(database, albums({ [name]: list }), folder);
        running.push({ guest, ...current });
        expect((await guest.get("/api/albums")).body.data).toEqual([
          { id: 1, [name]: [second] },
          { id: 2, [name]: none },
        ]);
        const added = await upload(guest, `albums.${name}`, "added.png", PNG);
        await guest.patch("/api/albums/2", { [name]: [added] });

        jest.spyOn(Date, "now").mockReturnValue(Date.now() + 2 * 86_400_000);
        for (const { runtime } of running)
          await clearFiles(
            runtime,
            jsonLog(() => {}),
          );

        // A release without lists keeps a file for a holder that it does not know.
        expect(
          await current.run("select file_id as c0 from haricot_file_holder where table_name <> 'album'"),
        ).toHaveLength(4);

        const history = (await guest.get("/api/albums/1/history")).body.data;
        expect(history[0].changes[name]).toEqual({ from: [first], to: [second] });
        expect((await guest.post("/api/albums/3/restore", {})).body[name]).toEqual([deleted]);
        for (const value of [...values, added]) expect([value, (await guest.get(value)).status]).toEqual([value, 200]);
        expect((await guest.post("/api/albums/1/revert", { change: history[1].id })).body[name]).toEqual([first]);
      } finally {
        for (const api of running) await api.stop();
        await database.drop();
      }
    });
  },
);
