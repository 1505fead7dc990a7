import { beforeAll, beforeEach } from "@jest/globals";
import { type Client, PASSWORD, useApi } from "../support/api.js";
import type { Target } from "../support/databases.js";
import { APP, Company, Invoice, probe, Role, User } from "./app.js";

const RUN = "id state total done skipped failed message problems { id outcome code message } file { name type base64 }";

/** Each gives the run without its empty members, and with the ids of its problems as numbers; or else `{ error }`. */
export const TRANSPORTS = [
  {
    name: "REST",
    async start(client: Client, action: string, body: any, headers?: Record<string, string>) {
      const answer = await client.post(`/api/invoices/actions/${action}?file=base64`, body, headers);
      return answer.status < 300 ? answer.body : { error: answer.body.code };
    },
  },
  {
    name: "GraphQL",
    async start(client: Client, action: string, body: any, headers?: Record<string, string>) {
      const { ids, versions, filter, q, archived, input } = action === "report" ? ({ input: body } as any) : body;
      const literal = (value: any) =>
        JSON.stringify(value)
          .replace(/"(\w+)":/g, "$1:")
          .replace(/"(draft|ALL)"/g, "$1");
      const byId = versions && Object.entries(versions).map(([id, version]) => ({ id, version }));
      const given = Object.entries({ ids, versions: byId, filter, q, archived: archived && "ALL", input });
      const args = given.flatMap(([name, value]) => (value === undefined ? [] : `${name}: ${literal(value)}`));
      const query = `mutation { run: ${action}Invoices${args.length > 0 ? `(${args.join()})` : ""} { ${RUN} } }`;
      const { data, errors } = await client.graphql(query, undefined, headers);
      if (errors) return { error: errors[0].extensions.code };
      const run: any = Object.fromEntries(Object.entries(data.run).filter(([, value]) => value !== null));
      return {
        ...run,
        ...(run.problems && { problems: run.problems.map((one: any) => ({ ...one, id: Number(one.id) })) }),
      };
    },
  },
];

/** Ada works for the first of two companies. Each test starts with no invoices, runs or jobs. */
export function useInvoices(target: Target, env: Record<string, string> = {}) {
  const api = useApi(target, APP, { EXPECT_FAULTS: "true", ...env });
  type SignedIn = Awaited<ReturnType<typeof api.signIn>>;
  const world = {
    api,
    companies: [] as number[],
    ada: undefined as unknown as SignedIn,
    async addUser(username: string, role: string, companyId?: number) {
      const { data } = await api.records.list(Role, { filter: { name: { eq: role } } });
      await api.records.create<any>(User, { username, password: PASSWORD, roleIds: [data[0].id], companyId });
      return api.signIn(username);
    },
    /** A number gives so many drafts. */
    async add(what: number | object[], company = 0): Promise<number[]> {
      const all = typeof what === "number" ? Array.from({ length: what }, () => ({})) : what;
      const made = await api.records.inTenant(world.companies[company]).createMany<any>(Invoice, all);
      return made.map(({ id }) => id);
    },
    column: async (name: string, table = "invoice") =>
      ((await api.run(`select concat(${name}, '') as c from ${table} order by id`)) as string[][]).flat(),
    count: async (from: string) =>
      Number(((await api.run(`select concat(count(*), '') as c from ${from}`)) as any)[0][0]),
    read: async (id: string, client: Client = world.ada) => (await client.get(`/api/-/action-runs/${id}`)).body,
  };
  beforeAll(async () => {
    world.companies = (await api.records.createMany(Company, [{ name: "A" }, { name: "B" }])).map(({ id }) => id);
    world.ada = await world.addUser("ada", "STAFF", world.companies[0]);
  });
  beforeEach(async () => {
    Object.assign(probe, { calls: [], during: undefined });
    for (const table of ["invoice", "entry", "haricot_job", "haricot_action_run", "haricot_action_part"])
      await api.run(`delete from ${table}`);
    api.logged.length = 0;
  });
  return world;
}

/** A promise that the test settles. */
export function gate() {
  let open!: () => void;
  return { opened: new Promise<void>((resolve) => (open = resolve)), open };
}
