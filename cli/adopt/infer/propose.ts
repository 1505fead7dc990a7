// The guesses that are worth putting to the user.
import { snakeCase } from "change-case";
import { findTable } from "../../../engine/db/catalog/own-schema.js";
import type { Executor } from "../../../engine/db/database.js";
import { ownsTable } from "../../../engine/db/migrations/ownership.js";
import { wantedTables } from "../../../engine/db/migrations/wanted-tables.js";
import type { Model } from "../../../engine/model/model.js";
import { tableName } from "../../../engine/model/table-ref.js";
import type { Scope } from "../scope.js";
import type { Survey } from "../survey.js";
import { holdsSessions, isToolTable } from "../tool-tables.js";
import { type GuessedKey, guessKeys } from "./guess-keys.js";

/** For the tables that adopt is taking or has taken, without the columns that are relations already. */
export function proposeKeys(db: Executor, model: Model, { catalog, tables }: Scope): Promise<GuessedKey[]> {
  const specs = new Map(wantedTables(model).map((spec) => [findTable(catalog, spec), spec]));
  const usable = catalog.tables.filter((table) => !ownsTable(table) && !isToolTable(table) && !holdsSessions(table));
  const targets = usable.filter((table) => tables.includes(table) || specs.has(table));
  const columns = tables
    .filter((table) => usable.includes(table))
    .flatMap((source) => {
      const related = specs.get(source)?.columns.flatMap(({ name, references }) => (references ? name : [])) ?? [];
      const taken = [...related, ...source.foreignKeys.flatMap((key) => key.columns)].map(catalog.columnKey);
      return source.columns.flatMap((column) =>
        taken.includes(catalog.columnKey(column.name)) ? [] : { source, column },
      );
    });
  return guessKeys(db, columns, targets);
}

/** Accounts need their roles, so adopt makes those relations without being asked. */
export function isMadeAnyway({ classes, joinTables }: Survey, { source, name }: GuessedKey): boolean {
  const members = classes.find(({ table }) => table === tableName(source))?.members ?? [];
  const pointers = members.filter(({ decorator }) => decorator === "BelongsTo");
  return (
    joinTables.includes(tableName(source)) ||
    pointers.some((member) => (member.options.column ?? `${snakeCase(member.name)}_id`) === name)
  );
}
