// A write together with the SQL of the steps that follow it.
import type { Row } from "../../../db/database.js";
import { join, raw, type Sql, sql, type SqlText, sqlText } from "../../../db/sql.js";
import type { SqlBuilder } from "../../sql/builder.js";
import { type AfterSql, type Group, WRITTEN } from "../steps/step.js";

/** Every step's SQL, or undefined as soon as one offers none. */
export function offeredSql<Step, Part>(
  steps: readonly Step[],
  ask: (step: Step) => Part | undefined,
): Part[] | undefined {
  const parts: Part[] = [];
  for (const step of steps) {
    const part = ask(step);
    if (!part) return undefined;
    parts.push(part);
  }
  return parts;
}

export class WrittenSql {
  readonly #returning: readonly AfterSql[];

  constructor(private readonly parts: readonly AfterSql[]) {
    this.#returning = parts.filter(({ returning }) => returning);
  }

  /** The queries for a WITH clause. `write` has its table at `alias`. */
  queries(builder: SqlBuilder, alias: SqlText, write: Sql): Sql {
    const returned = this.#returning.flatMap(({ returning }, place) =>
      returning ? sql`, ${returning(builder, alias)} as haricot_returned${raw(place)}` : [],
    );
    const others = this.parts.flatMap(({ alongside }, place) =>
      alongside ? sql`, haricot_step${raw(place)} as (${alongside()})` : [],
    );
    return sql`${raw(WRITTEN)} as (${write} returning ${raw(alias)}.*${join(returned, "")})${join(others, "")}`;
  }

  /** Ends the list of a SELECT from WRITTEN. */
  get columns(): Sql {
    return join(
      this.#returning.map((_, place) => raw(sqlText`, haricot_returned${place}`)),
      "",
    );
  }

  get columnCount(): number {
    return this.#returning.length;
  }

  async done(written: Group, rows: readonly Row[]): Promise<void> {
    for (const part of this.parts) {
      const fromEnd = this.#returning.indexOf(part) - this.#returning.length;
      await part.done?.(written, part.returning ? rows.map((row) => row.at(fromEnd) ?? null) : []);
    }
  }
}
