import type { TableRef } from "../../model/table-ref.js";
import { selectTexts } from "../catalog/select-texts.js";
import { failedWith } from "../database-error.js";
import { joinText, raw, sqlText } from "../sql.js";
import type { Generator } from "./generator.js";

const STATE = { next: "next_not_cached_value", step: "increment" } as const;

export const mariadbSequence = (sequence: TableRef): Generator => ({
  async peek(db) {
    try {
      const [row] = await selectTexts(db, STATE, sqlText`from ${db.dialect.table(sequence)}`);
      return row && { next: BigInt(row.next ?? 0), hasBlocks: Number(row.step) > 1 };
    } catch (error) {
      if (failedWith(error, "missingTable", "missingColumn")) return undefined;
      throw error;
    }
  },
  async draw(db, count) {
    const ones = Array.from({ length: count }, () => sqlText`select 1`);
    const value = sqlText`cast(nextval(${db.dialect.table(sequence)}) as char)`;
    const { rows } = await db.execute(raw(sqlText`select ${value} as c0 from (${joinText(ones, " union all ")}) ones`));
    return rows.map(([text]) => BigInt(text ?? 0));
  },
  async reserve(db, first, last) {
    const name = db.dialect.table(sequence);
    // MariaDB's setval takes no parameter, and ignores a value that would move the sequence back.
    const both = sqlText`cast(nextval(${name}) as char) as c0, cast(setval(${name}, ${last}) as char) as c1`;
    const [[drawn] = []] = (await db.execute(raw(sqlText`select ${both}`))).rows;
    return BigInt(drawn ?? 0) <= first;
  },
});
