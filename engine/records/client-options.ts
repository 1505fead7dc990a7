// Custom code runs without a type check, and `{ where }` in place of `{ filter }` must not read every record.
import { ANY, isListOf, isText, type Shape, soundOptions } from "../model/build/shapes.js";

const namesLike = (example: string): Shape => ({
  fits: (names) => isListOf(isText, names),
  wanted: `a list of names, like ${example}`,
});

const READ = { include: namesLike('["owner"]') };
const OPTIONS = {
  get: READ,
  list: {
    ...READ,
    filter: ANY,
    q: ANY,
    sort: namesLike('["-price", "name"]'),
    limit: ANY,
    offset: ANY,
    after: ANY,
    archived: ANY,
  },
  count: { archived: ANY },
  groups: {
    by: namesLike('["issuedOn:month", "customer.country"]'),
    ...Object.fromEntries(["sum", "avg", "min", "max"].map((name) => [name, namesLike('["total"]')])),
    timeZone: { fits: isText, wanted: 'a name, like "Europe/Berlin"' },
    weekStart: { fits: isText, wanted: 'a day, like "sunday"' },
    filter: ANY,
    q: ANY,
    sort: namesLike('["-sum.total"]'),
    limit: ANY,
    offset: ANY,
    archived: ANY,
  },
  create: READ,
  update: { ...READ, version: ANY },
  upsert: { ...READ, version: ANY },
  act: { ...READ, input: ANY, version: ANY },
  delete: { version: ANY },
};

function fail(subject: string, problem: string): never {
  throw new TypeError(`${subject} ${problem}`);
}

export function checkClientOptions(method: keyof typeof OPTIONS, options: object = {}): void {
  soundOptions(fail, `records.${method}`, options, OPTIONS[method]);
}
