// Drops the templates that this run has made.
import { readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import pg from "pg";

export default async function globalTeardown() {
  const isTemplate = (name) => name.startsWith(process.env.TEST_TEMPLATE_PREFIX);
  for (const name of readdirSync(tmpdir()).filter(isTemplate)) rmSync(join(tmpdir(), name), { recursive: true });
  if (process.env.TEST_POSTGRES_LACK) return;
  const client = new pg.Client(process.env.TEST_POSTGRES_URL);
  await client.connect();
  try {
    const { rows } = await client.query("select datname from pg_database");
    for (const name of rows.map(({ datname }) => datname).filter(isTemplate))
      await client.query(`drop database ${name}`);
  } finally {
    await client.end();
  }
}
