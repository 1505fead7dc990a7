import { afterEach, expect, jest, test } from "@jest/globals";
import { clearFiles } from "../../engine/files/clear.js";
import { Book } from "../../schema/book.js";
import { app, upload, useFolder } from "../files/app.js";
import { PNG } from "../files/samples.js";
import { useApi } from "../support/api.js";
import { describeOn, TARGETS } from "../support/databases.js";
import { meet } from "./support/meet.js";

describeOn(
  TARGETS.filter(({ driver }) => driver === "tcp"),
  "an upload that expires",
  (target) => {
    const api = useApi(target, app, useFolder());
    afterEach(() => void jest.restoreAllMocks());

    test("is not cleared from under a write that attaches it", async () => {
      const cover = () => upload(api.admin, "books.previewImage", "cover.png", PNG);
      const [previewImage] = [await cover(), await cover()];
      async function clearADayLater() {
        jest.spyOn(Date, "now").mockReturnValue(Date.now() + 25 * 3_600_000);
        await clearFiles(api.runtime);
        return {};
      }
      await meet(api, (r) => r.create(Book, { name: "B", price: "1", previewImage }), clearADayLater);
      const left = await api.run("select id as c0 from haricot_file");
      expect([(await api.guest.get(previewImage)).status, left]).toEqual([200, [[previewImage.split("/")[3]]]]);
    });
  },
);
