import * as h from "haricot";
import { Role } from "../../cli/template/schema/role.js";
import { User } from "../../cli/template/schema/user.js";

export { Role, User };

export const follow = h.defineJob<{ id: number }>({
  name: "follow",
  run: ({ id }, { records }) => records.update(Parcel, id, { sent: true }),
});
export const notify = h.defineJob<{ id: number }>({
  name: "notify",
  async run({ id }, { enqueue, mail }) {
    await enqueue(follow, { id });
    await mail.send({ to: "ada@example.com", subject: `Parcel ${id}`, text: "It is on its way." });
  },
});
export const flaky = h.defineJob({
  name: "flaky",
  retries: 1,
  retryDelaySeconds: 600,
  run: () => Promise.reject(new Error("The carrier is down.")),
});
export const yearly = h.defineJob({
  name: "yearly",
  schedule: "0 0 29 2 *",
  transactional: true,
  run: (_, { records }) => records.create(Parcel, { name: "leap" }),
});
export const endless: h.Job<number> = h.defineJob<number>({
  name: "endless",
  run: (left, { enqueue }) => left > 0 && enqueue(endless, left - 1),
});

@h.Resource({
  access: {
    read: [h.rows("USER", (user) => ({ sender: { eq: user.username } })), "EDITOR"],
    write: "EDITOR",
  },
})
export class Parcel {
  @h.Id() id!: number;
  @h.Text() name!: string;
  @h.Text({ optional: true }) sender?: string;
  @h.Bool({ default: false }) sent!: boolean;
  @h.File({ optional: true }) label?: string;
}

const to = (path: string, status: number, location: string): h.Route => ({
  method: "POST",
  path,
  access: h.anyone,
  handle: () => new h.Reply("", { status, headers: { location }, cookies: ["a=1", "b=2"] }),
});

export const app = h.defineApp({
  resources: [Parcel, User, Role],
  roles: { EDITOR: ["USER"], USER: [] },
  accounts: { resource: User },
  jobs: [notify, follow, flaky, yearly, endless],
  routes: [
    to("/here", 303, "/api/health"),
    to("/away", 302, "https://elsewhere.test/"),
    to("/loop", 307, "/api/loop"),
    { method: "GET", path: "/broken", access: h.anyone, handle: () => JSON.parse("{") },
  ],
  async seed({ records }) {
    await records.create(Parcel, { name: "sample" });
  },
});
