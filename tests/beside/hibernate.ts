// How Hibernate draws ids, as its optimizers `pooled` and `pooled-lo` and its table generators do.
import type { Connection } from "../migrations/support.js";
import { raw } from "../../engine/db/sql.js";
import { administer } from "../support/servers.js";

/** MySQL 8 has none, unlike MariaDB, so Hibernate keeps a counter table in a sequence's place. So do the tests, there. */
export const HAS_SEQUENCES = await administer("mysql", "select version()").then(
  (result) => JSON.stringify(result).includes("MariaDB"),
  () => true,
);

export const counter = (name: string, next: number) => [
  `create table ${name} (next_val bigint)`,
  `insert into ${name} values (${next})`,
];

export const sequence = (name: string, start: number, more = "") =>
  HAS_SEQUENCES ? [`create sequence ${name} start with ${start} ${more}`] : counter(name, start);

/** The option of `@Id` that names such a sequence. */
export const SEQUENCE = HAS_SEQUENCES ? "sequence" : "counter";

export type Draw = () => Promise<number>;

/** Its increment is 50. */
export function fromSequence(old: Connection, name: string): Draw {
  if (!HAS_SEQUENCES) return fromCounter(old, name, 50);
  const { db } = old;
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
