import fc from "fast-check";
import { sql } from "../../engine/index.js";
import { describeOnEachDriver, TARGETS } from "../support/databases.js";
import { custom, Note, useSql } from "./support.js";

const AT = new Date("2026-07-01T09:30:00.123Z");
const UUID = "0b9e3c1e-7a52-4f0e-9d55-0c5d7c1f2a10";

describeOnEachDriver(TARGETS, "records.sql", (target) => {
  const { api, records, run, one } = useSql(target);
  const isPostgres = target.dialect === "postgres";
  const onPostgres = isPostgres ? test : test.skip;
  const onMysql = isPostgres ? test.skip : test;
  const onDataApi = target.driver === "data-api" ? test : test.skip;
  const titles = async () => (await run`select title from note order by title`).map(({ title }) => title);

  const GIVEN = {
    n: -7,
    big: 9007199254740993n,
    price: "12345678901234567890.10",
    ratio: 0.1,
    flag: true,
    day: "2026-03-01",
    wall: AT,
    instant: AT,
    clock: "09:30:00.5",
    uid: UUID,
    mood: "glad",
    doc: { a: [1, "x'\\"], b: null },
    bytes: new Uint8Array([0, 39, 92, 255]),
    words: "42",
  };
  const columns = sql.join(Object.keys(GIVEN).map((name) => sql.identifier(name)));

  beforeAll(async () => {
    if (isPostgres) await run`create type mood as enum ('sad', 'glad')`;
    const own = isPostgres
      ? sql`wall timestamp, instant timestamptz, uid uuid, mood mood, doc jsonb, bytes bytea, ratio float8`
      : sql`wall datetime(6), instant timestamp(6) null, uid char(36), mood enum('sad', 'glad'), doc json, bytes blob, ratio double`;
    await run`create table kinds (n int, big bigint, price decimal(30, 2), flag boolean, day date, clock time(6), words text, ${own})`;
  });
  beforeEach(async () => {
    await run`delete from note`;
    await run`delete from kinds`;
  });
  const insertKinds = () => run`insert into kinds (${columns}) values (${Object.values(GIVEN)})`;

  test("each kind of value is written with no cast, found by itself, and read exactly", async () => {
    expect((await insertKinds()).count).toBe(1);
    const [row] = await run`select * from kinds`;
    expect(row).toEqual({ ...GIVEN, big: "9007199254740993", bytes: Buffer.from(GIVEN.bytes) });
    const equal = (values: object) =>
      Object.entries(values)
        .filter(([name]) => name !== "doc")
        .map(([name, value]) => sql`${sql.identifier("kinds", name)} = ${value}`);
    expect(await one`select count(*) from kinds where ${sql.join([...equal(GIVEN), ...equal(row)], sql`and`)}`).toBe(1);
    expect(await run`select n from kinds where big = ${9007199254740992n} or big = ${"9007199254740992"}`).toEqual([]);
    expect(await one`select price + ${"0.01"} from kinds limit ${1} offset ${"0"}`).toBe("12345678901234567890.11");
    expect(await one`select count(*) from kinds where day < ${new Date("2026-03-01T10:00:00Z")}`).toBe(1);
  });

  test("null is null in every column, and a value may stand where nothing gives it a type", async () => {
    await run`insert into kinds (${columns}) values (${Object.values(GIVEN).map(() => null)})`;
    expect(new Set(Object.values((await run`select * from kinds`)[0]))).toEqual(new Set([null]));
    expect(
      await run`select ${1} as a, ${"1"} as b, concat(${"x"}, ${2}) as c, ${AT} as d, 5-${-3} as e from kinds
      where ${"x"} is not null and ${null} is null`,
    ).toEqual([{ a: 1, b: "1", c: "x2", d: AT, e: 8 }]);
  });

  test("microseconds, and the digits of a number in JSON, survive a read and a write", async () => {
    await run`insert into kinds (wall, instant, doc)
      values ('2026-07-01 09:30:00.123456', '2026-07-01 09:30:00.00001', '{"id": 9007199254740993}')`;
    const [{ wall, instant, doc }] = await run`select * from kinds`;
    expect(wall).toEqual(AT);
    expect(JSON.stringify([wall, instant])).toBe('["2026-07-01T09:30:00.123456Z","2026-07-01T09:30:00.000010Z"]');
    expect((await run`update kinds set doc = ${doc} where wall = ${wall} and instant = ${instant}`).count).toBe(1);
    expect(await one`select concat(doc, '') from kinds`).toMatch(/^{"id": ?9007199254740993}$/);
  });

  test("a count is a number, and any other bigint is text, however small", async () => {
    await run`insert into kinds (n, big) values ${[
      [1, 5],
      [2, 5],
    ]}`;
    const rows = await run`select count(*) as n, count(distinct big) kinds, (select count(*) from note) as notes,
      max(big) as count, sum(n) as total from kinds`;
    expect(rows).toEqual([{ n: 2, kinds: 1, notes: 0, count: "5", total: "3" }]);
  });

  test("lists serve `in`, with or without brackets, also when empty", async () => {
    await run`insert into note (title, stars) values ${[
      ["a", 1],
      ["b", 2],
      ["c", 3],
    ]}`;
    const where = async (condition: object) =>
      (await run`select title from note where ${condition} order by title`).map(({ title }) => title).join("");
    expect(await where(sql`stars in ${[1, 3]}`)).toBe("ac");
    expect(await where(sql`title not in (${["a"]})`)).toBe("bc");
    expect(
      await where(
        sql`(title, stars) in ${[
          ["a", 1],
          ["b", 3],
        ]}`,
      ),
    ).toBe("a");
    expect(
      await where(sql`stars in (${[]}) or seen in ${[]} or (id, stars) in ${[]} or coalesce(id, 0) in ${[]}`),
    ).toBe("");
    expect(await where(sql`title not in ${[]} and stars > 1`)).toBe("bc");
  });

  test("any text comes back as it was given", async () => {
    const unit = fc.constantFrom(...Array.from("'\"`\\?$:;-/*#\n\r%_aeé😀 "), "$1", ":a", "--", "$$", "\\'");
    const texts = fc.sample(fc.string({ unit }), { numRuns: 200, seed: 1 });
    const [row] = await run`select ${sql.join(texts.map((text, at) => sql`${text} as ${sql.identifier(`c${at}`)}`))}`;
    expect(Object.values(row)).toEqual(texts);
  });

  test("nothing in the statement's own text is taken for a parameter", async () => {
    const rows = await run`-- it's :a ?
      select '? $1 :a -- ; it''s' as a, /* ' :b ? */ ${"v"} as ${sql.identifier(`:c ?"\`'`)}, 1 as __proto__; -- '`;
    expect(Object.entries(rows[0])).toEqual([
      ["a", "? $1 :a -- ; it's"],
      [`:c ?"\`'`, "v"],
      ["__proto__", 1],
    ]);
    const own = isPostgres
      ? run`select '\\' as a, E'\\'\\\\' as b, $x$'$$ :a$x$ as c, /* /* ' */ :a */ ${"1"}::int as d`
      : run`select '\\\\' as a, "\\'\\\\" as b, '\\'$$ :a' as c, # '
          0--1 as d`;
    expect(await own).toEqual([{ a: "\\", b: "'\\", c: "'$$ :a", d: 1 }]);
  });

  onPostgres("PostgreSQL's arrays and operators", async () => {
    await run`create table lists (tags text[], moods mood[], times timestamptz[], sums numeric[], doc jsonb)`;
    const row = { tags: ['a,"b\\', "NULL", null, ""], moods: ["sad"], times: [AT], sums: [], doc: ["k"] };
    await run`insert into lists values (${row.tags}, ${row.moods}, ${row.times}, ${row.sums}, ${sql.json(row.doc)})`;
    expect(await run`select * from lists where doc ? ${"k"} and 'sad' = any(${["sad"]})`).toEqual([row]);
    expect(await one`select (array[5, 6, 7])[n:n] from (select 2 as n) as t`).toEqual([6]);
    expect(await run`select 'NaN'::float8 as a, '-infinity'::date as b, 'x'::char(3) as c`).toEqual([
      { a: Number.NaN, b: "-infinity", c: "x" },
    ]);
    for (const list of [[], ["k"]])
      await expect(run`update lists set doc = ${list}`).rejects.toThrow("sql.json(value)");
  });

  onPostgres("a type that the Data API lacks is read, or there refused with the fix", async () => {
    const reading = run`select interval '-1 year 2 days -03:04:05.6' as a, array[[1], [2]] as b`;
    const large = one`select array[9007199254740993]`;
    if (target.driver !== "data-api")
      return expect([await reading, await large]).toEqual([
        [{ a: "P-1Y2DT-3H-4M-5.6S", b: [[1], [2]] }],
        ["9007199254740993"],
      ]);
    await Promise.all([reading, large].map((read) => expect(read).rejects.toThrow(/Cast that column to text/)));
  });

  test("a write gives the rows that it matched, and a value that does not fit is refused", async () => {
    const inserted = await run`insert into note (title) values (${"a"}), (${"b"})`;
    expect([inserted.count, inserted.length]).toEqual([2, 0]);
    expect(inserted.insertId).toBe(isPostgres ? undefined : String(await one`select min(id) from note`));
    expect((await run`update note set stars = ${0}`).count).toBe(2);
    await expect(run`update note set title = ${"x".repeat(300)} where title = 'a'`).rejects.toMatchObject({
      kind: "badValue",
    });
    const deleted = isPostgres && (await run`with gone as (delete from note returning title) select * from gone`);
    if (deleted) expect([deleted.count, await titles()]).toEqual([2, []]);
  });

  test("it joins the open transaction, through any client, and also when nobody awaits it", async () => {
    const kept = records();
    const failing = records().transaction(async (inner) => {
      await inner.create(Note, { title: "a" });
      await kept.sql`insert into note (title) values ('b')`;
      expect(await inner.sql`select count(*) as n from note`).toEqual([{ n: 2 }]);
      throw new Error("Undo.");
    });
    await expect(failing).rejects.toThrow("Undo.");
    await records().transaction(async (inner) => void inner.sql`insert into note (title) values ('c')`);
    expect(await titles()).toEqual(["c"]);
  });

  test("a failure that is caught still undoes its transaction", async () => {
    const failing = records().transaction(async (inner) => {
      await inner.sql`insert into note (title) values ('a')`;
      await inner.sql`select id, id from note`.catch(() => undefined);
    });
    await expect(failing).rejects.toThrow('two columns named "id"');
    expect(await titles()).toEqual([]);
  });

  test("DDL is part of a transaction, or is refused before it can commit one", async () => {
    const failing = records().transaction(async (inner) => {
      await inner.sql`insert into note (title) values ('a')`;
      await inner.sql`create table undone (n int default ${1})`;
      throw new Error("Undo.");
    });
    await expect(failing).rejects.toThrow(isPostgres ? "Undo." : "outside the transaction");
    await expect(run`select * from undone`).rejects.toMatchObject({ kind: "missingTable" });
    expect(await titles()).toEqual([]);
  });

  test("what a procedure sets does not reach the next statement", async () => {
    if (isPostgres) await run`do $$ begin set timezone = 'Asia/Tokyo'; end $$`;
    else {
      await run`create procedure wander() begin select 1 as a; set time_zone = '+09:00'; select 'x' as b, 2 as c; end`;
      expect(await run`call wander()`).toEqual([{ a: 1 }]);
    }
    expect(await one`select ${isPostgres ? sql`current_setting('TimeZone')` : sql`@@time_zone`}`).toMatch(
      /^(UTC|\+00:00)$/,
    );
  });

  onMysql("MySQL's bits are read, or over the Data API refused with the fix", async () => {
    await run`create table bits (one bit(1), five bit(5), padded int(5) zerofill)`;
    await run`insert into bits values (${true}, ${6}, ${7})`;
    expect(await run`select /*+ NO_ICP(bits) */ one, padded from bits`).toEqual([{ one: true, padded: 7 }]);
    if (target.driver === "tcp") expect(await one`select five from bits`).toBe("00110");
    else await expect(one`select five from bits`).rejects.toThrow("select bin(five)");
  });

  test("a long value is written", async () => {
    await run`insert into kinds (words) values (${"'".repeat(40_000)})`;
    expect(await one`select words from kinds where words = ${"'".repeat(40_000)}`).toBe("'".repeat(40_000));
  });

  onDataApi("a result that is too large for the Data API names the fix", async () => {
    await expect(run`select repeat('x', 70000) as a`).rejects.toThrow(
      /too large .* with a limit.* may have been saved/,
    );
  });

  onDataApi("a select is not sent again when its response is lost, since it may have written", async () => {
    api.database.standIn!.dropConnection({ when: "after" });
    await expect(run`select 1 as a`).rejects.toMatchObject({ kind: "unavailable" });
  });

  (target.driver === "tcp" ? test : test.skip)("a select is not sent again when its connection is lost", async () => {
    if (isPostgres) await run`create sequence calls`;
    else await run`create procedure drop_out() begin insert into kinds (n) values (1); kill connection_id(); end`;
    const lost = isPostgres
      ? run`select nextval('calls'), pg_terminate_backend(pg_backend_pid())`
      : run`call drop_out()`;
    await expect(lost).rejects.toMatchObject({ name: "DatabaseError" });
    expect(await (isPostgres ? one`select last_value::int from calls` : one`select count(*) from kinds`)).toBe(1);
  });

  test("a typo is the developer's to read, and the caller sees none of it", async () => {
    const select = (client: any) => client.asSystem().sql`select titel from note where title = ${"hush"}`;
    const error = await select(records()).catch((thrown: Error) => thrown);
    expect(error.message).toMatch(/titel.* In: select titel from note where title = \?$/);
    expect(error.stack.split("\n")[1]).toContain("drivers.test");

    custom.route = select;
    custom.hook = (client) => select(client).catch(() => undefined);
    for (const path of ["/api/report", "/api/notes"]) {
      api.logged.length = 0;
      const { status, text } = await api.guest.post(path, { title: "a" });
      expect([status, /titel|deploy/.test(text)]).toEqual([500, false]);
      expect(api.logged.join()).toContain("select titel from note");
      expect(api.logged.join()).not.toContain("hush");
    }
  });
});
