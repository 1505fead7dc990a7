import { expect, test } from "@jest/globals";
import { BelongsTo, defineApp, Id, Integer, Resource, signedIn } from "haricot";
import { useApi } from "../support/api.js";
import { describeOnInRelease, TARGETS } from "../support/databases.js";
import { addCompany, DECLARATION, User } from "./app.js";
import { CHOICE } from "./paths-app.js";

/** Shared, so no rule of its own keeps its links inside a tenant. */
@Resource({
  tenant: false,
  access: { read: signedIn },
  actions: { give: { access: signedIn, input: { to: Integer() }, set: ({ input }) => ({ holderId: input.to }) } },
})
class Trophy {
  @Id() id!: number;
  @BelongsTo(() => User, { optional: true }) holder?: User;
}

describeOnInRelease(TARGETS, "a link that an action sets", (target) => {
  const api = useApi(target, defineApp({ ...DECLARATION, resources: [...DECLARATION.resources, Trophy] }));

  test("reaches the caller's tenant and records that have none, and knows of no other's", async () => {
    const [acme, zeta] = [await addCompany(api, "acme"), await addCompany(api, "zeta")];
    const { id } = await api.records.create(Trophy, {});
    const give = (client: typeof acme.staff, to: number, headers = {}) =>
      client.post(`/api/trophies/${id}/actions/give`, { to }, headers);
    const theirs = zeta.staff.user.id;

    expect((await give(acme.staff, acme.manager.user.id)).status).toBe(200);
    expect((await give(api.admin, api.admin.user.id, { [CHOICE]: String(acme.id) })).status).toBe(200);
    expect((await give(acme.staff, theirs)).body.errors).toEqual({
      holderId: `There is no user with the id ${theirs}.`,
    });
    expect((await give(api.admin, theirs)).status).toBe(200);
  });
});
