// Each case fills a table with `count` rows, whose `columns` are SQL over the row's number `n`, and sends its requests at once.
// A `first` request goes before those, and is not timed.
// Afterwards `left` of the rows must meet `where`, and `logged` must have an entry in the history.
const text = (length) => `repeat('x', ${length})`;
const [MEDIUM, LARGE] = [{ a: text(50_000) }, { a: text(1e6), b: text(1e6), c: text(1e6) }];
const numbers = (count) => Array.from({ length: count }, (_, n) => n + 1);

const DELETE_SHELF = { method: "DELETE", path: "/api/shelves/1" };
const batchOf = (op, data) => ({
  path: "/api/batch",
  body: JSON.stringify({ operations: numbers(1_000).map((id) => ({ op, resource: "papers", id, data })) }),
});

const cascade = (count, columns) => ({
  count,
  columns: { ...columns, shelf_id: 1 },
  request: DELETE_SHELF,
  status: 204,
});
const clear = (count, columns) => ({
  count,
  columns: { ...columns, lent_from_id: 1 },
  request: DELETE_SHELF,
  status: 204,
  where: "lent_from_id is null",
  left: count,
});

const restore = ({ count, columns }, where) => ({
  count,
  columns,
  first: DELETE_SHELF,
  request: { path: "/api/shelves/1/restore" },
  where,
  left: count,
  logged: 2 * count,
});

export const CASES = {
  "cascade to 3,000 of 50 kB": cascade(3_000, MEDIUM),
  "cascade to 60 of 3 MB": cascade(60, LARGE),
  "cascade to 200,000 small ones": cascade(200_000),
  "six cascades at once, each to 500 of 50 kB": {
    ...cascade(3_000),
    columns: { ...MEDIUM, shelf_id: "1 + n % 6" },
    request: numbers(6).map((id) => ({ method: "DELETE", path: `/api/shelves/${id}` })),
  },
  "clear in 3,000 of 50 kB": clear(3_000, MEDIUM),
  "clear in 200,000 small ones": clear(200_000),
  "restore 3,000 of 50 kB": restore(cascade(3_000, MEDIUM), "shelf_id = 1"),
  "restore 60 of 3 MB": restore(cascade(60, LARGE), "shelf_id = 1"),
  "restore 200,000 small ones": restore(cascade(200_000), "shelf_id = 1"),
  "restore a reference in 3,000 of 50 kB": restore(clear(3_000, MEDIUM), "lent_from_id = 1"),
  "cascade round a circle of 5,000": {
    table: "link",
    count: 5_000,
    columns: { previous_id: "nullif(n - 1, 0)" },
    finish: "update link set previous_id = 5000 where id = 1",
    request: { method: "DELETE", path: "/api/links/1" },
    status: 204,
  },
  "link 3,000 of 50 kB from the other side": {
    count: 3_000,
    columns: MEDIUM,
    request: { method: "PATCH", path: "/api/tags/1", body: JSON.stringify({ paperIds: numbers(3_000) }) },
    where: "id in (select paper_id from paper_tag)",
    left: 3_000,
  },
  "batch of 1,000 updates of 150 kB": {
    count: 1_000,
    columns: { a: text(150_000) },
    request: batchOf("update", { pages: 1 }),
    where: "pages = 1",
    left: 1_000,
  },
  "batch of 1,000 deletes of 150 kB": { count: 1_000, columns: { a: text(150_000) }, request: batchOf("delete") },
  "import of 1,000 updates of 300 kB": {
    count: 1_000,
    columns: { a: text(300_000) },
    request: { path: "/api/papers/import", type: "text/csv", body: `id,pages\n${numbers(1_000).join(",1\n")},1\n` },
    where: "pages = 1",
    left: 1_000,
  },
  "cascade to 3,000 of 50 kB with an afterCommit hook": {
    ...cascade(3_000, MEDIUM),
    table: "letter",
    status: 413,
    left: 3_000,
    logged: 0,
  },
  "cascade to 1,000,000 small ones": { ...cascade(1_000_000), status: 413, left: 1_000_000, logged: 0 },
};
