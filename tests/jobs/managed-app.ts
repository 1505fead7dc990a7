// An application whose own names are those that the management of jobs would like.
import { defineApp, defineJob, Id, JobError, Resource, Text } from "../../engine/index.js";
import { Role } from "../../cli/template/schema/role.js";
import { User } from "../../cli/template/schema/user.js";

export const world = { isBroken: true, ran: [] as unknown[] };

export const charge = defineJob<any>({
  name: "charge",
  run(payload) {
    world.ran.push(payload);
    if (world.isBroken) throw new JobError("The card was <b>declined</b>.", { retry: false });
  },
});
export const remind = defineJob<any>({ ...charge, name: "remind" });
export const nightly = defineJob({ name: "shop.nightly", schedule: "0 2 1 1 *", timeZone: "Asia/Tokyo", run() {} });

@Resource({ access: { read: "USER", write: "USER", delete: "USER" } })
export class Job {
  @Id() id!: number;
  @Text() title!: string;
}

export const BASE = { resources: [User, Role], roles: { USER: [] }, accounts: { resource: User } };
export const managedApp = defineApp({ ...BASE, resources: [Job, User, Role], jobs: [charge, remind, nightly] });
