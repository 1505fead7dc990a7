import { expect, test } from "@jest/globals";
import { chooseTitle } from "../../cli/adopt/title.js";

/** A `#` marks a number, a `=` a column with one value in every row, and a `?` one that is mostly null. */
function titleAmong(className: string, columns: string, hasTextKey = false): string {
  const candidates = columns.split(" ").map((written) => {
    const column = written.replace(/[#=?]/g, "");
    const values = ["a", "b", "c", "d"].map((value, row) =>
      written.includes("=") ? "same" : written.includes("?") && row > 0 ? null : value,
    );
    return { name: column, column, isText: !written.includes("#"), isUnique: false, values };
  });
  return chooseTitle(className, candidates, hasTextKey)
    .map(({ name }) => name)
    .join(" ");
}

test.each([
  ["Employee", "title last_name first_name", "first_name last_name"],
  ["Employee", "TITLE LASTNAME FIRSTNAME", "FIRSTNAME LASTNAME"],
  ["Person", "surname name", "name surname"],
  ["Kunde", "anrede nachname vorname", "vorname nachname"],
  ["Member", "first_name last_name display_name", "display_name"],
  ["Store", "manager_first_name manager_last_name store_name", "store_name"],
  ["Customer", "contact_name contact_title company_name", "company_name"],
  ["SysDept", "ancestors leader dept_name", "dept_name"],
  ["Order", "ship_name status order_no#", "order_no"],
  ["CustomerOrder", "customer_name reference", "reference"],
  ["Order", "ship_name ship_city", ""],
  ["SalesOrderHeader", "revisionnumber# purchaseordernumber accountnumber", ""],
  ["Payment", "dtype card_number iban", ""],
  ["CreditCard", "cardtype= cardnumber", ""],
  ["Article", "name? slug headline", "headline"],
  ["ShopOrder", "receiver_name delivery_sn order_sn", "order_sn"],
  ["Assignee", "EMAIL_ FIRST_ LAST_", "FIRST_ LAST_"],
  ["Gateway", "app_id public_key", ""],
  ["Label", "colour label", "label"],
  ["Visit", "kind= description", "description"],
  ["Reading", "unit= status created_by", ""],
  ["Reading", "status place", "place"],
])("%s with the columns %s has the title '%s'", (className, columns, title) => {
  expect(titleAmong(className, columns)).toBe(title);
});

test("a text key is preferred to a column whose name says nothing", () => {
  expect([titleAmong("Setting", "content", true), titleAmong("Setting", "content")]).toEqual(["", "content"]);
});

test("a heading is preferred to a name that holds slugs, and only to such a name", () => {
  const text = (column: string, value: string) => ({
    name: column,
    column,
    isText: true,
    isUnique: false,
    values: [value],
  });
  const titleBeside = (name: string) =>
    chooseTitle("Page", [text("page_name", name), text("page_title", "About us")], false);
  expect(["about-us", "About"].map((name) => titleBeside(name)[0].name)).toEqual(["page_title", "page_name"]);
});
