import { describe, expect, test } from "@jest/globals";
import { SAMPLE_WITHOUT_DATA, useApi } from "../support/api.js";
import { ONE_TARGET } from "../support/databases.js";

const app = { ...SAMPLE_WITHOUT_DATA, urlRules: [{ pattern: "/api/persons/**", access: "TELLER" }] };

describe.each(ONE_TARGET)("finding records by id on $name", (target) => {
  const api = useApi(target, app);

  test("gives what a GET of each would, under role, row and URL rules", async () => {
    await api.admin.post("/api/persons", { name: "Ada", surname: "Byron" });
    await api.admin.post("/api/items", { name: "Lamp", model: "L", price: "1", qty: 5 });
    await api.admin.post("/api/orders/place", { lines: [{ itemId: 1, qty: 1 }] });
    const user = await api.addUser("ulla", "USER");
    expect((await user.get("/api/-/records?id=1")).body.data).toEqual([
      { resource: "items", record: { id: 1, name: "Lamp", model: "L" } },
    ]);
    const { data } = (await api.admin.get("/api/-/records?id=1&resource=orders,persons")).body;
    expect(data.map(({ resource }: any) => resource).toSorted()).toEqual(["orders", "persons"]);
    expect((await api.guest.get("/api/-/records?id=1")).body.data).toEqual([]);
  });

  test("asks no table for an id that it cannot have", async () => {
    expect(await api.statementsOf(() => api.admin.get("/api/-/records?id=lamp"))).toEqual([]);
    expect((await api.admin.get("/api/-/records?id=9223372036854775807")).body.data).toEqual([]);
    expect((await api.admin.get("/api/-/records")).status).toBe(400);
  });
});
