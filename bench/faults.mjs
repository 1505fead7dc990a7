// node bench/faults.mjs [--drivers a,b] [--faults N] [--seed N] [--quick] [--without-keys] [--json]
// The method is in docs/reliability.md.
import assert from "node:assert/strict";
import { parseArgs } from "node:util";
import { runFaults } from "./faults/run-faults.mjs";
import { withDatabase } from "./lib/databases.mjs";
import { table, whole } from "./lib/report.mjs";

const DRIVERS = ["postgres", "mysql", "postgres-data-api", "mysql-data-api"];

const { values } = parseArgs({
  options: {
    drivers: { type: "string", default: DRIVERS.join() },
    faults: { type: "string" },
    seed: { type: "string", default: "1" },
    quick: { type: "boolean" },
    "without-keys": { type: "boolean" },
    json: { type: "boolean" },
  },
});
const { seed, quick } = values;
const drivers = values.drivers.split(",");
const faults = values.faults === undefined ? (quick ? undefined : 120) : Number(values.faults);
assert(faults === undefined || (Number.isInteger(faults) && faults > 0), "--faults takes a positive integer");
for (const name of drivers)
  assert(DRIVERS.includes(name), `There is no driver ${name}. Choose from: ${DRIVERS.join(", ")}`);

const results = [];
for (const driver of drivers) {
  const options = { faults, seed, quick, keys: !values["without-keys"], overDataApi: driver.endsWith("data-api") };
  const result = await withDatabase(driver.split("-")[0], (database) => runFaults(database, options));
  for (const finding of result.findings.slice(0, 20)) console.error(`${driver}: ${finding}`);
  results.push({ driver, ...result });
}

if (values.json) console.log(JSON.stringify(results));
else {
  table(
    `Seed ${seed}:`,
    [
      "",
      "faults",
      "kills",
      "acknowledged writes",
      "orders",
      "races",
      "repeats",
      "replayed",
      "jobs",
      "leases lost",
      "findings",
    ],
    results.map(({ driver, struck, acknowledged, orders, races, repeated, replayed, jobs, leasesLost, findings }) => {
      const kills = struck.filter((name) => name.startsWith("kill")).length;
      return [
        driver,
        ...[
          struck.length,
          kills,
          acknowledged,
          orders,
          races,
          repeated,
          replayed,
          jobs,
          leasesLost,
          findings.length,
        ].map(whole),
      ];
    }),
  );
}
process.exitCode = results.some(({ findings }) => findings.length > 0) ? 1 : 0;
