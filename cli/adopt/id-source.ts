// Where a new record gets its id, when the key's column does not say.
import type { Catalog, LiveColumn, LiveTable } from "../../engine/db/catalog/catalog.js";
import { readSequences } from "../../engine/db/catalog/read-catalog.js";
import type { Executor } from "../../engine/db/database.js";
import type { IdOptions } from "../../engine/model/fields/id.js";

export interface ChosenSource {
  /** To be added to the options of `@Id`. */
  readonly options: IdOptions;
  readonly guess?: string;
}

/** For a key of one column that is no foreign key. `options` holds its type. */
export type ChooseSource = (table: LiveTable, column: LiveColumn, options: IdOptions) => Promise<ChosenSource>;

export async function sourceChooser(db: Executor, _catalog: Catalog): Promise<ChooseSource> {
  const sequences = await readSequences(db);
  return async ({ name }, column, { type }) => {
    if (type === "text" || type === "uuid" || column.identity) return { options: {} };
    const usual = [`${name}_${column.name}_seq`, `${name}_seq`, `seq_${name}`, "hibernate_sequence"];
    const [sequence] = usual.flatMap(
      (guess) => sequences.find((one) => one.toLowerCase() === guess.toLowerCase()) ?? [],
    );
    return sequence === undefined
      ? { options: { assigned: true }, guess: "is not numbered by the database, so a create gives the id" }
      : { options: { sequence }, guess: `takes new ids from ${sequence}, going by that name alone` };
  };
}
