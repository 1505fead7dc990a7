// Actions with tenants, totals, views and composite keys.
import { beforeAll, expect, test } from "@jest/globals";
import { BelongsTo, Decimal, defineApp, HasMany, Id, Integer, Resource, signedIn, Sum, Text } from "haricot";
import { useApi } from "../support/api.js";
import { describeOnInRelease, TARGETS } from "../support/databases.js";
import { addCompany, Company, DECLARATION, Machine, Project, type Tenant } from "../tenants/app.js";

const access = signedIn;

@Resource({
  access: { read: signedIn },
  actions: {
    // Its own row never changes, so only the lock keeps two from both finding something due.
    settle: {
      access,
      when: { due: { gt: "0" } },
      async run({ record }, { records }) {
        await records.asSystem().create(Entry, { accountId: record.id, line: 2, amount: `-${record.due}` });
        return record.due;
      },
    },
    assign: {
      access,
      input: { machine: BelongsTo(() => Machine) },
      set: ({ input }) => ({ machineId: input.machineId }),
    },
    force: { access, input: { id: Integer() }, set: ({ input }) => ({ machineId: input.id }) },
    give: {
      access,
      input: { id: Integer() },
      run: ({ record, input }, { records }) => records.update(Account, record.id, { companyId: input.id }),
    },
  },
})
class Account {
  @Id() id!: number;
  @BelongsTo(() => Company, { stamp: "tenant" }) company?: Company;
  @BelongsTo(() => Machine, { optional: true }) machine?: Machine;
  @HasMany(() => Entry, "account") entries?: Entry[];
  @Sum("entries", "amount") due!: string;
}

@Resource({
  key: ["account", "line"],
  tenant: "account",
  access: { read: signedIn },
  actions: { waive: { access, set: { amount: "0" } } },
})
class Entry {
  id!: string;
  @BelongsTo(() => Account) account?: Account;
  @Integer() line!: number;
  @Decimal() amount!: string;
}

@Resource({
  view: true,
  tenant: false,
  access: { read: signedIn },
  actions: { shout: { access, when: { id: { gt: 0 } }, run: ({ record }) => record.name.toUpperCase() } },
})
class Slogan {
  @Id() id!: number;
  @Text() name!: string;
}

const app = defineApp({ ...DECLARATION, resources: [...DECLARATION.resources, Account, Entry, Slogan] });

describeOnInRelease(TARGETS, "actions on records of other shapes", (target) => {
  const api = useApi(target, app);
  let acme: Tenant, zeta: Tenant;
  beforeAll(async () => {
    [acme, zeta] = [await addCompany(api, "acme"), await addCompany(api, "zeta")];
  });
  async function account() {
    const { id } = await api.records.create(Account, { companyId: acme.id, entries: [{ line: 1, amount: "12.50" }] });
    return { id, at: (name: string) => `/api/accounts/${id}/actions/${name}` };
  }

  test("of 20 at once one wins, where when tests a total", async () => {
    const { at } = await account();
    const all = await Promise.all(Array.from({ length: 20 }, () => acme.staff.post(at("settle"))));
    expect(all.filter(({ status }) => status === 200).map(({ body }) => body)).toMatchObject([
      { _message: "12.50", due: "0.00" },
    ]);
    expect(new Set(all.map(({ body }) => body.detail))).toEqual(
      new Set([undefined, '"Settle" is not possible for this account as it stands.']),
    );
  });

  test("stay inside their tenant", async () => {
    const { id, at } = await account();
    const statuses = [
      await zeta.admin.post(at("settle")),
      await acme.staff.post(at("assign"), { machineId: zeta.machine.id }),
      await acme.staff.post(at("force"), { id: zeta.machine.id }),
      await acme.staff.post(at("give"), { id: zeta.id }),
      await api.admin.post(at("assign"), { machineId: zeta.machine.id }),
    ].map(({ status }) => status);
    expect(statuses).toEqual([404, 422, 422, 403, 422]);
    await expect(api.records.inTenant(zeta.id).act(Account, id, "settle")).rejects.toMatchObject({ code: "NOT_FOUND" });
    expect(await api.records.get(Account, id)).toMatchObject({ companyId: acme.id, machineId: null, due: "12.50" });
    expect((await acme.staff.post(at("assign"), { machineId: acme.machine.id })).body.machineId).toBe(acme.machine.id);
  });

  test("run on a composite key, and on a view", async () => {
    const { id } = await account();
    const [entry] = (await acme.staff.get(`/api/entries?filter[accountId]=${id}`)).body.data;
    expect((await zeta.staff.post(`/api/entries/${entry.id}/actions/waive`)).status).toBe(404);
    expect((await acme.staff.post(`/api/entries/${entry.id}/actions/waive`)).body.amount).toBe("0.00");
    expect((await acme.staff.get(`/api/entries/${entry.id}/history`)).body.data[0].actionName).toBe("waive");
    await api.run("create view slogan as select min(id) as id, 'build' as name from project");
    const { id: first } = (await api.records.list(Project)).data[0]!;
    expect((await acme.staff.post(`/api/slogans/${first}/actions/shout`)).body._message).toBe("BUILD");
  });
});
