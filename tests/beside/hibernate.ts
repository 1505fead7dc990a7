// How Hibernate draws ids, as its optimizers `pooled` and `pooled-lo` and its table generators do.
import type { Connection } from "../migrations/support.js";
import { raw } from "../../engine/db/sql.js";

export type Draw = () => Promise<number>;

export function fromSequence({ db }: Connection, name: string): Draw {
  const next = db.dialect.name === "mysql" ? name : `'${name}'`;
  return async () => Number((await db.execute(raw(`select concat(nextval(${next})) as c0`))).rows[0][0]);
}

/** With a `row`, the table holds the last value that was given. */
export function fromCounter({ db }: Connection, table: string, size: number, row?: string): Draw {
  const own = row === undefined ? "1 = 1" : `sequence_name = '${row}'`;
  return async () => {
    for (;;) {
      const stored = Number((await db.query(raw(`select concat(next_val) as c0 from ${table} where ${own}`)))[0][0]);
      const update = `update ${table} set next_val = ${stored + size} where next_val = ${stored} and ${own}`;
      if ((await db.execute(raw(update))).affected > 0) return row === undefined ? stored : stored + 1;
    }
  };
}

/** Every id that one draw entitles the application to. */
export async function drawBlock(draw: Draw, optimizer: "pooled" | "pooled-lo", size: number): Promise<number[]> {
  const value = await draw();
  const first = optimizer === "pooled-lo" ? value : Math.max(value - size + 1, 1);
  const last = optimizer === "pooled-lo" ? value + size - 1 : value;
  return Array.from({ length: last - first + 1 }, (_, position) => first + position);
}
