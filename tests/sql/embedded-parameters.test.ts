import { expect, test } from "@jest/globals";
import { embedded, raw, sql, sqlText, unchecked, Untyped } from "../../engine/db/sql.js";

test("an expression's parameters come back from its text, and a NUL in other text is left as it is", () => {
  const inner = embedded(sql`f(${"a\0b"}, ${null}, ${new Untyped("c")})`);
  const literal = unchecked(`'\0"x"\0'`);
  const { strings, values } = raw(sqlText`${inner} = ${literal}`);
  expect(strings.join("?")).toBe(`f(?, ?, ?) = ${literal}`);
  expect(values).toStrictEqual(["a\0b", null, new Untyped("c")]);
});
