// A dump's tables, as the server itself tells of them.
import fs from "node:fs";
import { psql, run } from "../lib/processes.mjs";

export async function loadDump({ dialect, url }, path) {
  if (dialect === "postgres") return psql(url, "-f", path);
  const { hostname, port, username, password, pathname } = new URL(url);
  const login = ["-h", hostname, "-P", port || "3306", "-u", decodeURIComponent(username)];
  const input = fs.openSync(path);
  return run("mariadb", [...login, "--default-character-set=utf8mb4", pathname.slice(1)], {
    env: { ...process.env, MYSQL_PWD: decodeURIComponent(password) },
    stdio: [input, "pipe", "pipe"],
  }).finally(() => fs.closeSync(input));
}

const ENGINES = {
  postgres: {
    own: "current_schema()",
    // A partition's rows are served through its parent.
    schemas: `table_schema not in ('pg_catalog', 'information_schema') and not exists (
      select from pg_class c where c.relispartition and c.relname = table_name
        and c.relnamespace = to_regnamespace(quote_ident(table_schema)))`,
    quote: (name) => `"${name.replaceAll('"', '""')}"`,
    // xmin moves with every write, also one of the same values.
    contents: (table) =>
      `select md5(string_agg(xmin || t::text, ',' order by xmin || t::text)) as "Checksum" from ${table} t`,
  },
  mysql: {
    own: "database()",
    schemas: "table_schema = database()",
    quote: (name) => `\`${name.replaceAll("`", "``")}\``,
    contents: (table) => `checksum table ${table}`,
  },
};

export async function readTables({ dialect, query }) {
  const { own, schemas, quote } = ENGINES[dialect];
  const found = await query(`
    select table_schema as home, table_name as name, table_schema = ${own} as own, column_name as col
    from information_schema.columns join information_schema.tables using (table_schema, table_name)
    where ${schemas} and table_type in ('BASE TABLE', 'SYSTEM VERSIONED') order by 1, 2, ordinal_position`);
  const tables = new Map();
  for (const { home, name, own: isOwn, col } of found) {
    const quoted = `${quote(home)}.${quote(name)}`;
    const label = isOwn ? name : `${home}.${name}`;
    if (!tables.has(quoted)) tables.set(quoted, { schema: home, name, isOwn, label, quoted, columns: [] });
    tables.get(quoted).columns.push(col);
  }
  for (const table of tables.values())
    table.rows = Number((await query(`select count(*) as n from ${table.quoted}`))[0].n);
  return [...tables.values()];
}

/** A checksum of each table's rows. */
export async function readContents({ dialect, query }, tables) {
  const contents = new Map();
  for (const { label, quoted } of tables)
    contents.set(label, (await query(ENGINES[dialect].contents(quoted)))[0].Checksum);
  return contents;
}
