import { afterEach } from "@jest/globals";
import { Id, ManyToMany, Password, Resource, Text, Username } from "../../engine/index.js";
import type { Api, Client } from "../support/api.js";

export const ADMINS = { read: "ADMIN", write: "ADMIN", delete: "ADMIN" };
export const HOOKS = "/api/-/webhooks";

@Resource({ access: ADMINS })
export class Role {
  @Id() id!: number;
  @Text({ unique: true }) name!: string;
}

@Resource({ table: "account", access: ADMINS })
export class User {
  @Id() id!: number;
  @Username() username!: string;
  @Password() password!: string;
  @ManyToMany(() => Role) roles?: Role[];
}

@Resource({ access: ADMINS })
export class Item {
  @Id() id!: number;
  @Text() name!: string;
}

export const WITH_ACCOUNTS = { roles: { USER: [] }, accounts: { resource: User }, webhooks: true };

/** Makes endpoints for one test. They are gone after it, with their deliveries and jobs. */
export function useEndpoints(api: Api & { admin: Client }, receiver: { url: string }) {
  afterEach(async () => {
    for (const table of ["webhook_subscription", "webhook_delivery", "webhook", "job"])
      await api.run(`delete from haricot_${table}`);
  });
  return async (events: string[], more: object = {}) => {
    const { status, body, text } = await api.admin.post(HOOKS, { url: receiver.url, events, ...more });
    if (status !== 201) throw new Error(text);
    const path = `${HOOKS}/${body.id}`;
    const deliveries = async (query = "") =>
      (await api.admin.get(`${path}/deliveries?limit=200&${query}`)).body.data.toReversed() as any[];
    return {
      id: body.id as string,
      secret: body.secret as string,
      path,
      /** The oldest first. */
      deliveries,
      read: async () => (await api.admin.get(path)).body,
      last: async () => (await api.admin.get(`${path}/deliveries/${(await deliveries()).at(-1).id}`)).body,
    };
  };
}
