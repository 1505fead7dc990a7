import { expect, test } from "@jest/globals";
import { BelongsTo, defineApp, File, ListOf, signedIn, Text } from "haricot";
import { resource } from "../migrations/support.js";
import { useApi } from "../support/api.js";
import { describeOnInRelease, TARGETS } from "../support/databases.js";
import { addCompany, Company, DECLARATION } from "../tenants/app.js";
import { upload, useFolder } from "./app.js";
import { PDF } from "./samples.js";

const Binder = resource(
  "Binder",
  {
    name: Text({ default: "", min: 0 }),
    sheets: ListOf(File(), { default: [], max: 300 }),
    company: BelongsTo(() => Company, { stamp: "tenant" }),
  },
  { history: true, access: { read: signedIn, write: signedIn, delete: signedIn, history: signedIn } },
);
const app = defineApp({ ...DECLARATION, resources: [...DECLARATION.resources, Binder] });

describeOnInRelease(TARGETS, "tenants' lists of files", (target) => {
  const api = useApi(target, app, target.driver === "embedded" ? {} : useFolder());

  test("stay with their tenant, also those that a record lost before it moved", async () => {
    const [acme, zeta] = [await addCompany(api, "acme"), await addCompany(api, "zeta")];
    const sheets: string[] = [];
    // More than one statement asks about, and more than a row of the Data API holds.
    while (sheets.length < 120) sheets.push(await upload(zeta.staff, "binders.sheets", `${"名".repeat(80)}.pdf`, PDF));
    const [kept, lost] = sheets;
    const path = `/api/binders/${(await zeta.staff.post("/api/binders", { sheets })).body.id}`;
    expect((await zeta.staff.get(path)).body.sheets).toEqual(sheets);
    expect((await acme.staff.get(kept)).status).toBe(404);
    expect((await acme.staff.post("/api/binders", { sheets })).body.errors.sheets).toMatch(
      /Other files refused: 110\.$/,
    );

    await zeta.staff.patch(path, { sheets: [kept] });
    expect((await zeta.manager.patch(path, { sheets })).status).toBe(200);
    await zeta.staff.patch(path, { sheets: [kept] });
    await api.admin.patch(path, { companyId: acme.id });
    expect([(await acme.staff.get(kept)).status, (await acme.staff.get(lost)).status]).toEqual([200, 404]);
    expect((await acme.staff.patch(path, { sheets: sheets.slice(0, 3) })).status).toBe(422);
    expect((await zeta.staff.post("/api/binders", { sheets: [kept, lost] })).status).toBe(422);
  });
});
