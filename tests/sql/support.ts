import { defineApp } from "../../engine/app.js";
import { Id, Integer, type Records, Resource, Text, Timestamp, anyone } from "../../engine/index.js";
import { useApi } from "../support/api.js";
import type { Target } from "../support/databases.js";
import { contextOf } from "../support/jobs.js";

/** What the hook and the route of the application run. */
export const custom: { hook?: (records: Records) => unknown; route?: (records: Records) => unknown } = {};

@Resource({
  access: { read: anyone, write: anyone },
  hooks: {
    beforeWrite: async (_change, { records }) => {
      await custom.hook?.(records);
    },
  },
})
export class Note {
  @Id() id!: number;
  @Text({ unique: true }) title!: string;
  @Integer({ default: 0 }) stars!: number;
  @Timestamp({ optional: true }) seen?: Date;
}

const app = defineApp({
  resources: [Note],
  routes: [{ method: "POST", path: "/report", access: anyone, handle: ({ records }) => custom.route!(records) }],
});

export function useSql(target: Target, env?: Record<string, string>) {
  const api = useApi(target, app, { EXPECT_FAULTS: "true", ...env });
  afterEach(() => Object.assign(custom, { hook: undefined, route: undefined }));
  const records = () => contextOf(api).records;
  const run = (strings: TemplateStringsArray, ...values: any[]) => records().sql<any>(strings, ...values);
  /** The first column of the first row. */
  const one = async (strings: TemplateStringsArray, ...values: any[]): Promise<any> =>
    Object.values((await run(strings, ...values))[0])[0];
  return { api, records, run, one };
}
