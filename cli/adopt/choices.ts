// A check that only lists a column's values, as Hibernate writes for an enum.
import type { LiveTable } from "../../engine/db/catalog/catalog.js";
import { mysqlLiterals } from "../../engine/db/catalog/mysql-types.js";
import { selectTexts } from "../../engine/db/catalog/select-texts.js";
import type { Executor } from "../../engine/db/database.js";
import { raw, sql } from "../../engine/db/sql.js";

interface Check {
  readonly column: string;
  /** With `c` for the column, and `?` for each text. */
  readonly shape: string;
  readonly texts: readonly string[];
}

const TERM = /^(c is null|c = \?|c in \?(, ?\?)*|c = any array\[\?(, \?)*\])$/;

function isList({ shape, texts }: Check): boolean {
  const terms = shape.toLowerCase().replace(/[()]/g, "").split(" or ");
  return texts.length > 0 && terms.every((term) => TERM.test(term));
}

async function postgresChecks(db: Executor, table: LiveTable): Promise<Check[]> {
  const name = sql`to_regclass(cast(${db.dialect.table(table)} as text))`;
  // A column's own checks, and those of each domain under it.
  const rows = await selectTexts(
    db,
    { column: "attname", quoted: "quote_ident(attname)", definition: "pg_get_expr(conbin, conrelid)" },
    sql`from (
      with recursive typed as (
        select attname, attnum, atttypid as type from pg_attribute where attrelid = ${name} and attnum > 0
        union all select attname, attnum, typbasetype from typed join pg_type y on y.oid = type and typtype = 'd'
      )
      select attname, conbin, conrelid from typed join pg_constraint
        on contype = 'c' and (contypid = type or conrelid = ${name} and conkey = array[attnum])
    ) as checks`,
  );
  return rows.map(({ column, quoted, definition }) => {
    const texts: string[] = [];
    const shape = (definition ?? "")
      .replace(/'((?:[^']|'')*)'|"(?:[^"]|"")*"|[\w$]+/g, (token, text?: string) => {
        if (text !== undefined) texts.push(text.replaceAll("''", "'"));
        return text !== undefined ? "?" : token === quoted || token === "VALUE" ? "c" : token;
      })
      .replace(/::(character varying|text|bpchar)(\[\])?/g, "");
    return { column: column ?? "", shape, texts };
  });
}

/** The two servers list their checks in different ways, but print them alike. */
async function mysqlChecks(db: Executor, table: LiveTable): Promise<Check[]> {
  const [[, definition] = []] = await db.query(sql`show create table ${raw(db.dialect.table(table))}`);
  return [...(definition ?? "").matchAll(/ CHECK (\(.*\)),?$/gm)].flatMap(([, clause = ""]) => {
    const { texts, rest } = mysqlLiterals(clause);
    const [name, ...others] = new Set(rest.match(/`(?:[^`]|``)+`/g));
    if (name === undefined || others.length > 0) return [];
    const shape = rest.replaceAll(name, "c").replace(/_\w+\?/g, "?");
    return { column: name.slice(1, -1).replaceAll("``", "`"), shape, texts };
  });
}

const CHECKS = { postgres: postgresChecks, mysql: mysqlChecks };

/** By column. Where several checks list its values, those that all of them allow. */
export async function readChoices(db: Executor, table: LiveTable): Promise<Map<string, readonly string[]>> {
  const choices = new Map<string, readonly string[]>();
  for (const { column, texts } of table.view ? [] : (await CHECKS[db.dialect.name](db, table)).filter(isList)) {
    const allowed = choices.get(column) ?? [...new Set(texts)];
    choices.set(
      column,
      allowed.filter((text) => texts.includes(text)),
    );
  }
  return choices;
}
