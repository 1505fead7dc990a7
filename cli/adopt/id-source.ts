// Where a new record gets its id, when the key's column does not say. A generator is taken if it has a conventional name
// and is ahead of the table's ids. Anything less is a guess, and is left to the class.
import pluralize from "pluralize";
import type { Catalog, LiveColumn, LiveTable } from "../../engine/db/catalog/catalog.js";
import { asInCatalog, withSchema } from "../../engine/db/catalog/own-schema.js";
import type { Executor } from "../../engine/db/database.js";
import { largestId } from "../../engine/db/ids/generator-of.js";
import type { IdOptions } from "../../engine/model/fields/id.js";
import { tableName } from "../../engine/model/table-ref.js";
import { findGenerators, type FoundGenerator, isLastIdTable, sequenceInDefault, withNextId } from "./generators.js";
import { unlessUnreadable } from "./readable.js";
import { isToolTable } from "./tool-tables.js";

export interface ChosenSource {
  /** To be added to the options of `@Id`. */
  readonly options: IdOptions;
  readonly guess?: string;
}

/** For a key of one column that is no foreign key. `options` holds its type. */
export type ChooseSource = (table: LiveTable, column: LiveColumn, options: IdOptions) => Promise<ChosenSource>;

/** A key that the application numbers. */
interface Numbered {
  readonly table: LiveTable;
  readonly column: LiveColumn;
  readonly largest?: bigint;
}

const SHARED = /^(hibernate_sequence|sequence_?generator|seq_gen(_sequence)?)$/i;
/** JPA's default. */
const USUAL_ALLOCATION_SIZE = 50;
const MOST_SUGGESTED = 3;

const fold = (name: string): string => name.toLowerCase().replace(/[^\p{L}\d]/gu, "");
const isShared = ({ label, counter }: FoundGenerator): boolean =>
  SHARED.test(label) || (!!counter && label === "default");

function isNamedFor({ label, counter }: FoundGenerator, entity: string, key = "id"): boolean {
  const stems = ["", "id", key].map((part) => fold(entity + part));
  const names = stems.flatMap((stem) => [`${stem}seq`, `${stem}sequence`, `seq${stem}`, `sq${stem}`]);
  const isRow = Object.keys(counter?.where ?? {}).length > 0;
  return [...names, ...(isRow ? stems : [])].includes(fold(label));
}

/** A generator is named after the entity, which the table's name may hold in the plural, or after a prefix. */
function ownersOf(generator: FoundGenerator, { tables }: Catalog): LiveTable[] {
  const entitiesOf = (name: string): string[] =>
    [name, name.replace(/^(t|tb|tbl|app|jhi)_/i, "")].flatMap((one) => [
      pluralize.singular(one),
      pluralize.plural(one),
    ]);
  const exact = tables.filter(({ name, primaryKey }) => isNamedFor(generator, name, primaryKey[0]));
  const named =
    exact.length > 0 ? exact : tables.filter(({ name }) => entitiesOf(name).some((one) => isNamedFor(generator, one)));
  const beside = named.filter(({ schema }) => schema === generator.ref.schema);
  return beside.length > 0 ? beside : named;
}

/** The one with the longest name that fits: `job_run_seq` for `job_run`, and `job_seq` for `job_instance`. */
function lastIdTableOf({ name, schema }: LiveTable, { tables }: Catalog): LiveTable | undefined {
  const stemOf = (counter: LiveTable): string => counter.name.toLowerCase().replace(/seq(uence)?$/, "");
  return tables
    .filter((one) => one.schema === schema && isLastIdTable(one) && `${name.toLowerCase()}_`.startsWith(stemOf(one)))
    .toSorted((a, b) => stemOf(b).length - stemOf(a).length)[0];
}

function numberedKeyOf({ view, primaryKey, columns, foreignKeys }: LiveTable): LiveColumn | undefined {
  const column = view || primaryKey.length > 1 ? undefined : columns.find(({ name }) => name === primaryKey[0]);
  const isShare = foreignKeys.some((key) => key.columns.includes(column?.name ?? ""));
  return column?.type.kind === "integer" && !column.identity && !isShare ? column : undefined;
}

function isAhead({ next }: FoundGenerator, { column: { type }, largest = 0n }: Numbered): boolean {
  return next !== undefined && next > largest && (type.kind !== "integer" || next <= type.max);
}

/** Of several that fit, the one that has been drawn from. */
function onlyOne(generators: readonly FoundGenerator[]): FoundGenerator | undefined {
  const used = generators.length > 1 ? generators.filter(({ next = 0n }) => next > 1n) : generators;
  return used.length === 1 ? used[0] : undefined;
}

const printed = (options: IdOptions): string =>
  JSON.stringify(options, null, 1)
    .replace(/\n */g, " ")
    .replace(/"([a-z_]\w*)":/gi, "$1:")
    .slice(2, -2);

class Sources {
  readonly #owners: Map<FoundGenerator, LiveTable[]>;

  constructor(
    private readonly catalog: Catalog,
    private readonly generators: readonly FoundGenerator[],
    private readonly keys: readonly Numbered[],
  ) {
    this.#owners = new Map(generators.map((one) => [one, isShared(one) ? [] : ownersOf(one, catalog)]));
  }

  choose(key: Numbered): ChosenSource {
    const own = this.#ownOf(key);
    const shared = this.generators.filter(isShared);
    const fitting =
      own.length > 0 ? this.#nearest(own, key) : this.#nearest(shared, key).filter((one) => this.#isInUse(one, key));
    const chosen = onlyOne(fitting.filter((one) => isAhead(one, key)));
    if (chosen) return this.#taking(chosen, key);

    const counting = own.length > 0 ? undefined : lastIdTableOf(key.table, this.catalog);
    if (counting) {
      const guess =
        `seems to be numbered from ${tableName(counting)}, a kind of counter that Haricot does not draw from, so no ` +
        "create is offered. If each create is to give its id, replace `unknownSource: true` with `assigned: true` in @Id";
      return { options: { unknownSource: true }, guess };
    }
    const candidates = [...own, ...this.generators.filter((one) => this.#owners.get(one)?.length === 0)];
    if (candidates.length === 0)
      return { options: { assigned: true }, guess: "is not numbered by the database, so a create gives the id" };
    const likely = candidates.toSorted((a, b) => Number(isAhead(b, key)) - Number(isAhead(a, key)));
    const choices = likely.slice(0, MOST_SUGGESTED).map((one) => {
      const state = one.next === undefined ? "" : ` (it gives ${one.next} next)`;
      return `\`${printed(this.#optionsOf(one, key))}\`${state}, `;
    });
    const ids = key.largest === undefined ? "has no rows" : `has ids up to ${key.largest}`;
    const guess =
      `${ids}, and no source of new ids that is certain, so no create is offered. In @Id, replace ` +
      `\`unknownSource: true\` with what the other application uses: ${choices.join("")}` +
      "or `assigned: true` if each create gives its id";
    return { options: { unknownSource: true }, guess };
  }

  #ownOf({ table }: Numbered): FoundGenerator[] {
    return this.generators.filter((one) => this.#owners.get(one)?.includes(table));
  }

  #nearest(generators: FoundGenerator[], { table }: Numbered): FoundGenerator[] {
    const beside = generators.filter(({ ref }) => ref.schema === table.schema);
    return beside.length > 0 ? beside : generators;
  }

  /** Any generator is ahead of an empty table. The other tables show whether a shared one has been left behind. */
  #isInUse(shared: FoundGenerator, key: Numbered): boolean {
    if (key.largest !== undefined) return true;
    const sharing = this.keys.filter((other) => this.#ownOf(other).length === 0);
    const filled = sharing.filter(({ largest }) => largest !== undefined);
    return filled.length > 0 ? filled.some((other) => isAhead(shared, other)) : sharing.length === this.keys.length;
  }

  #optionsOf(generator: FoundGenerator, key: Numbered): IdOptions {
    const { ref, counter } = generator;
    const isBeside = ref.schema === key.table.schema && !ref.name.includes(".");
    const name = isBeside ? ref.name : tableName(withSchema(this.catalog, ref));
    if (!counter) return { sequence: name };
    // The default gap would soon use up a key of 32 bits, also that of another table which shares the counter.
    const drawing = isShared(generator) ? [key, ...this.keys.filter((one) => this.#ownOf(one).length === 0)] : [key];
    const isNarrow = drawing.some(({ column: { type } }) => type.kind === "integer" && type.max < 2n ** 32n);
    const more = {
      ...(counter.column !== "next_val" && { column: counter.column }),
      ...(Object.keys(counter.where).length > 0 && { where: counter.where }),
      ...(isNarrow && { allocationSize: USUAL_ALLOCATION_SIZE }),
    };
    return { counter: Object.keys(more).length === 0 ? name : { table: name, ...more } };
  }

  #taking(generator: FoundGenerator, key: Numbered): ChosenSource {
    const options = this.#optionsOf(generator, key);
    const size = typeof options.counter === "object" ? options.counter.allocationSize : undefined;
    const guess = `assumes that the other application draws at most ${size} ids at once; if it draws more, raise allocationSize`;
    return { options, guess: size === undefined ? undefined : guess };
  }
}

async function measure(db: Executor, table: LiveTable, column: LiveColumn): Promise<Numbered> {
  return { table, column, largest: await unlessUnreadable(largestId(db, table, column.name)) };
}

async function readSources(db: Executor, catalog: Catalog): Promise<Sources> {
  const [generators, keys]: [FoundGenerator[], Numbered[]] = [[], []];
  for (const found of await findGenerators(db, catalog))
    if (!found.fillsColumn || isShared(found)) generators.push(await withNextId(db, found));
  for (const table of generators.some(isShared) ? catalog.tables : []) {
    const column = isToolTable(table) ? undefined : numberedKeyOf(table);
    if (column) keys.push(await measure(db, table, column));
  }
  return new Sources(catalog, generators, keys);
}

export async function sourceChooser(db: Executor, catalog: Catalog): Promise<ChooseSource> {
  const sources = await readSources(db, catalog);
  return async (table, column, { type = "serial" }) => {
    if ((type !== "serial" && type !== "bigint") || column.identity) return { options: {} };
    if (isToolTable(table)) return { options: { assigned: true } };
    const named = sequenceInDefault(column);
    if (named) {
      const isBeside = asInCatalog(catalog, named).schema === table.schema;
      return { options: { sequence: isBeside ? named.name : tableName(named) } };
    }
    if (db.dialect.supportsReturning && column.default && column.default.constant === undefined) return { options: {} };
    return sources.choose(await measure(db, table, column));
  };
}
