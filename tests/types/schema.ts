import { MYSQL, POSTGRES, POSTGRES_TYPES, type Sample, UUID } from "./samples.js";

function exhibits(samples: Record<string, Sample>, key: string, quote: string): string[] {
  const entries = Object.entries(samples);
  const columns = entries.map(([name, [sqlType]]) => `${quote}${name}${quote} ${sqlType}`);
  const names = entries.map(([name]) => `${quote}${name}${quote}`);
  const insert = `insert into exhibit (${names.join()}) values (${entries.map(([, [, literal]]) => literal).join()})`;
  return [`create table exhibit (id ${key} primary key, ${columns.join()})`, insert, insert, insert, insert];
}

/** More rows than a sample has, and then what only the last one holds. */
const LATE = [
  `insert into late (name, body, state) select 'a', 'a', 1 from (select 1 as n ${" union all select 1".repeat(24)}) a,
    (select 1 as n ${" union all select 1".repeat(24)}) b`,
  "insert into late (name, body, state) values ('', repeat('x', 3000), 2)",
];

const POSTGRES_SCHEMA = [
  ...POSTGRES_TYPES,
  ...exhibits(POSTGRES, "serial", '"'),
  "create table late (id serial primary key, name text not null, body text, state smallint)",
  ...LATE,
  `create table account (id uuid primary key, name varchar(20))`,
  `create table label (id uuid primary key, name varchar(20))`,
  `create table account_label (account_id uuid references account, label_id uuid references label, primary key (account_id, label_id))`,
  `create table payment (id serial primary key, account_id uuid not null references account on delete cascade)`,
  `insert into account values ('${UUID}', 'Ada')`,
  "create table site (id serial primary key, place point not null, words tsvector not null default '')",
  "create table ticket (id serial primary key, title text, slug text not null, words tsvector not null, rank integer not null)",
  `create function fill_ticket() returns trigger language plpgsql as $$ begin
    if new.rank = 0 then return new; end if;
    if new.slug is null then new.slug := lower(new.title); end if; return new; end $$`,
  "create trigger fill before insert on ticket for each row execute function fill_ticket()",
  `create trigger words before insert or update on ticket for each row
    execute function tsvector_update_trigger(words, 'pg_catalog.simple', title)`,
  `create table box (id serial primary key, side integer, area integer generated always as (side * side) stored,
    number integer generated always as identity)`,
  "create table voucher (code varchar(40) primary key, name varchar(20))",
  `create function fill_voucher() returns trigger language plpgsql as $$ begin
    select 'V-' || gen_random_uuid() into new.code; return new; end $$`,
  "create trigger fill before insert on voucher for each row execute function fill_voucher()",
  "create table entry (account_id uuid references account, line integer, name varchar(20), primary key (account_id, line))",
  `create function fill_entry() returns trigger language plpgsql as $$ begin
    new.line = (select count(*) + 1 from entry); return new; end $$`,
  "create trigger fill before insert on entry for each row execute function fill_entry()",
];

const MYSQL_SCHEMA = [
  ...exhibits(MYSQL, "int auto_increment", "`"),
  "create table late (id int auto_increment primary key, name varchar(20) not null, body text, state tinyint(1))",
  ...LATE,
  "create table account (id binary(16) primary key, name varchar(20))",
  "create table label (id binary(16) primary key, name varchar(20))",
  `create table account_label (account_id binary(16), label_id binary(16), primary key (account_id, label_id),
    foreign key (account_id) references account (id), foreign key (label_id) references label (id))`,
  `create table payment (id int auto_increment primary key, account_id binary(16) not null,
    foreign key (account_id) references account (id) on delete cascade)`,
  `insert into account values (unhex('${UUID.replaceAll("-", "")}'), 'Ada')`,
  "create table site (id int auto_increment primary key, place point not null)",
  "create table ticket (id int auto_increment primary key, title varchar(50), slug varchar(50) not null, `rank` int not null)",
  `create trigger fill before insert on ticket for each row
    if new.rank <> 0 then set new.title = trim(new.title), new.slug = coalesce(new.slug, lower(new.title)); end if`,
  "create table box (id int auto_increment primary key, side int, area int generated always as (side * side) stored)",
  "create table voucher (code varchar(40) primary key, name varchar(20))",
  "create trigger fill_voucher before insert on voucher for each row set new.code = concat('V-', uuid())",
  `create table entry (account_id binary(16), line int, name varchar(20), primary key (account_id, line),
    foreign key (account_id) references account (id))`,
  "create trigger fill_entry before insert on entry for each row set new.line = (select count(*) + 1 from entry)",
];

export const schemaOf = (dialect: string): string[] => (dialect === "mysql" ? MYSQL_SCHEMA : POSTGRES_SCHEMA);
