export const ROWS = 1_000_000;
export const FIRST_CHANGE = Date.UTC(2024, 0, 1);

const SERIES = {
  postgres: (count) => `(select n, cast(n as text) as digits from generate_series(cast(1 as bigint), ${count}) n) s`,
  // MariaDB's sequence engine.
  mysql: (count) => `(select seq as n, cast(seq as char) as digits from seq_1_to_${count}) s`,
};

/**
 * 1,000 persons, of whom the last owns the newest tenth of the items. A change a second, a quarter of them to item 7,
 * and 100,000 of the newer half to the note of item 11, which a clerk may not read.
 */
export async function fill({ dialect, query }, items = ROWS) {
  const series = SERIES[dialect];
  await query(`insert into person (name) select concat('Name ', n) from ${series(1000)}`);
  await query(`insert into item (name, code, note, price, qty, status, grade, owner_id)
    select concat('Item ', n), concat('C-', left(md5(digits), 12)), left(md5(digits), 12), n * 7919 % 100003 / 100.0,
      n * 37 % 1000, case n % 3 when 0 then 'new' when 1 then 'used' else 'sold' end, n % 4,
      case when n > ${ROWS * 0.9} then 1000 else n * 13 % 999 + 1 end
    from ${series(items)}`);
  await query(`insert into haricot_change (table_name, record_id, action, user_id, username, changed_at, new_values, position)
    select case when n <= 1000 then 'person' else 'item' end, case when n % 2 = 0 and n < ${ROWS / 2} then '7' when n % 5 = 0 and n > ${ROWS / 2} then '11' else digits end,
      case when n % 5 = 0 and n > ${ROWS / 2} then 'update' else 'create' end, '1', case when n < 100 then 'early' else 'admin' end, ${FIRST_CHANGE} + n * 1000, concat(case when n > ${ROWS / 2} then '{"note":"' else '{"qty":"' end, n, '"}'),
      case when n <= ${ROWS - 1000} then n end
    from ${series(ROWS)}`);
  await query(`insert into haricot_counter (name, last_given) values ('change', ${ROWS - 1000})`);
  await query(dialect === "postgres" ? "vacuum analyze" : "analyze table person, item, haricot_change");
}
