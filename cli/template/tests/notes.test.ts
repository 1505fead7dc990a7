import assert from "node:assert/strict";
import { test } from "node:test";
import { openApp } from "haricot/testing";
import app from "../schema/index.js";
import { Note } from "../schema/note.js";

await test("an editor writes a note, and a user may only read it", async (t) => {
  // A new, empty database, away from your .env and your data. Adopted tables are never created, so with those, set
  // TEST_DATABASE_URL to a new database that has their structure.
  const { records, fetch, as, close } = await openApp(app, { databaseUrl: process.env.TEST_DATABASE_URL });
  t.after(close);
  const editor = as({ id: 101, username: "eda", roles: ["EDITOR"] });
  const user = as({ id: 102, username: "uma", roles: ["USER"] });

  const post = {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify({ title: "Buy beans" }),
  };
  assert.equal((await fetch("/api/notes", post)).status, 401);
  assert.equal((await user.fetch("/api/notes", post)).status, 403);
  assert.equal((await editor.fetch("/api/notes", post)).status, 201);

  const { data } = await user.records.list(Note);
  assert.deepEqual(
    data.map(({ title }) => title),
    ["Buy beans"],
  );
  assert.equal(await records.count(Note, { done: { eq: true } }), 0);
});
