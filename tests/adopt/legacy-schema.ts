import type { DialectName } from "../../engine/config/settings.js";

/** An old application's tables, with rows. "Double quotes" name things on either engine. */
export function legacySchema(dialect: DialectName): string[] {
  const isMysql = dialect === "mysql";
  const either = (postgres: string, mysql: string) => (isMysql ? mysql : postgres);
  const serial = either("serial", "int auto_increment");
  const bigSerial = either("bigint generated always as identity", "bigint unsigned auto_increment");
  return [
    ...(isMysql
      ? []
      : [
          "create type mood as enum ('new', 'on hold', 'it''s done')",
          "create domain post_code as varchar(8)",
          "create sequence hibernate_sequence start 9007199254740995",
        ]),
    `create table countries (code char(2) primary key, name varchar(60) not null unique)`,
    `create table "Customer" (
      "CustomerID" ${serial} primary key,
      "Password" varchar(60),
      "FullName" varchar(80) not null,
      email varchar(120) unique,
      "Größe (cm)" smallint,
      "2nd line?" varchar(40) not null default '',
      post_code ${either("post_code", "varchar(8)")},
      country_code char(2) ${either("", "character set utf8mb4")},
      referred_by int,
      version int not null default 0,
      active ${either("boolean not null default true", "bit(1) not null default b'1'")},
      photo ${either("bytea", "blob")},
      foreign key (country_code) references countries (code) on delete set null,
      foreign key (referred_by) references "Customer" ("CustomerID")
    ) ${either("", "default charset = latin1")}`,
    `create table "order" (
      order_no ${bigSerial} primary key,
      id varchar(20),
      bill_to int not null,
      ship_to int,
      "select" ${either("mood", "enum('new', 'on hold', 'it''s done')")} not null default 'on hold',
      total decimal(20,4) not null default 1.5,
      doubled decimal(22,4) generated always as (total * 2) stored,
      weight ${either("real", "float")},
      placed ${either("timestamp", "datetime")} not null default current_timestamp,
      due date default '2030-01-31',
      notes text,
      extra json,
      unique (bill_to, id),
      foreign key (bill_to) references "Customer" ("CustomerID") on delete cascade,
      foreign key (ship_to) references "Customer" ("CustomerID")
    )`,
    `create table tags (uid ${either("uuid", "char(36)")} primary key, label text not null)`,
    `create table "Customer_Tags" (
      "A" int not null, "B" ${either("uuid", "char(36)")} not null, primary key ("A", "B"),
      foreign key ("A") references "Customer" ("CustomerID"), foreign key ("B") references tags (uid) on delete cascade
    )`,
    `create table follows (
      id ${serial} primary key, follower_id int not null, idol_id int not null, unique (follower_id, idol_id),
      foreign key (follower_id) references "Customer" ("CustomerID"), foreign key (idol_id) references "Customer" ("CustomerID")
    )`,
    `create table order_line (order_no int, line int, qty int not null, primary key (order_no, line))`,
    `create table shipment (
      id bigint primary key, order_no int, line int, foreign key (order_no, line) references order_line (order_no, line)
    )`,
    `create table files (id ${serial} primary key, name varchar(20), opens time not null)`,
    `create table items (sku varchar(12) not null unique, "constructor" int, "not" int)`,
    `create table "顧客" (id ${serial} primary key, "名前" varchar(20), "住所" varchar(20))`,
    `create table audit_log (happened date, message text)`,
    `create table flyway_schema_history (installed_rank int primary key)`,
    `create view spending as
      select 'EUR' as currency, bill_to as customer_id, sum(total) as spent, count(*) as orders from "order" group by bill_to`,
    `create view days as select due from "order"`,

    `insert into countries values ('DE', 'Germany'), ('FR', 'France')`,
    `insert into "Customer" ("Password", "FullName", email, "Größe (cm)", country_code)
      values ('old hash', 'Zoë Müller', 'zoe@example.com', 171, 'DE'), (null, 'Ada', null, null, null)`,
    `update "Customer" set referred_by = 1 where "CustomerID" = 2`,
    `insert into "order" (id, bill_to, ship_to, total, weight, placed, notes, extra) values
      ('A-1', 1, 2, 9999999999999999.9999, 1.1, '2020-02-29 23:30:00', 'one\ntwo', '[1]'),
      ('A-2', 2, null, 2, null, '2021-01-01 00:00:00', null, null)`,
    `insert into tags values ('123e4567-e89b-42d3-a456-426614174000', 'vip')`,
    `insert into "Customer_Tags" ("A", "B") values (1, '123e4567-e89b-42d3-a456-426614174000')`,
    `insert into follows (follower_id, idol_id) values (2, 1)`,
    `insert into shipment (id) values (9007199254740993)`,
    `insert into files (name, opens) values ('a', '09:00')`,
    `insert into items values ('a/b 1', 1, 2)`,
    `insert into "顧客" ("名前") values ('山田')`,
  ];
}
