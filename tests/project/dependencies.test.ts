import { readFileSync } from "node:fs";
import { expect, test } from "@jest/globals";

const read = (path: string) => readFileSync(new URL(`../../${path}`, import.meta.url), "utf8");
const { dependencies, devDependencies } = JSON.parse(read("package.json"));
const ranges: Record<string, string> = { ...dependencies, ...devDependencies };
const locked: Record<string, { dev?: boolean }> = JSON.parse(read("package-lock.json")).packages;

const VERSION = String.raw`\d+\.\d+\.\d+(-rc\.\d+)?`;
const FORMS = {
  "One release": new RegExp(`^${VERSION}$`),
  "A closed range": new RegExp(`^${VERSION}( - ${VERSION})?$`),
};

/** What a project gets with Haricot, at any depth. */
const shipped = Object.keys(locked)
  .filter((path) => path !== "" && !locked[path].dev)
  .map((path) => path.replace(/.*node_modules\//, ""));

const documented = [...read("docs/contributing.md").matchAll(/^\| (`.+`) +\| (One release|A closed range) /gm)].flatMap(
  ([, names, heldTo]) =>
    names
      .replaceAll("`", "")
      .split(", ")
      .flatMap((name) => (name.endsWith("*") ? shipped.filter((one) => one.startsWith(name.slice(0, -1))) : name))
      .map((name) => ({ name, form: FORMS[heldTo as keyof typeof FORMS] })),
);

test("each package in the manual's table is held as it says, and so is every part of the AWS SDK", () => {
  expect(documented.filter(({ name, form }) => !form.test(ranges[name] ?? "")).map(({ name }) => name)).toEqual([]);
});

test("every other package has a caret range", () => {
  const held = Object.keys(ranges).filter((name) => !/^(npm:.+@)?\^/.test(ranges[name]));
  expect(held.toSorted()).toEqual(documented.map(({ name }) => name).toSorted());
});
