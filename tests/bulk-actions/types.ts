// Compiled by tests/docs against the types that the package ships. It is never run.
import { type ActionRun, Id, Integer, type Records, Resource } from "haricot";

@Resource({
  actions: {
    sum: {
      on: "many",
      access: "STAFF",
      background: true,
      input: { factor: Integer() },
      run({ records, input, progress, signal }) {
        signal.throwIfAborted();
        progress(1, records.length);
        // @ts-expect-error it takes numbers
        progress("half");
        // @ts-expect-error no such field
        progress(records[0].amuont);
        return { file: { name: "sum.txt", content: String(records[0].amount * input.factor) } };
      },
    },
    // @ts-expect-error a file needs a name
    nameless: { on: "resource", access: "STAFF", run: () => ({ file: { content: "" } }) },
  },
})
export class Bill {
  @Id() id!: number;
  @Integer() amount!: number;
}

export async function use(records: Records): Promise<ActionRun> {
  await records.actOnMany(Bill, "sum", { ids: [1], versions: { 1: "v" }, input: { factor: 2 } });
  await records.actOnMany(Bill, "sum", { filter: { amount: { gt: 0 } }, q: "oak" });
  // @ts-expect-error it chooses no records
  await records.actOnMany(Bill, "sum", {});
  // @ts-expect-error ids or a filter
  await records.actOnMany(Bill, "sum", { ids: [1], filter: {} });
  // @ts-expect-error no such field
  await records.actOnMany(Bill, "sum", { filter: { amuont: { gt: 0 } } });
  return records.actOnResource(Bill, "nameless");
}
