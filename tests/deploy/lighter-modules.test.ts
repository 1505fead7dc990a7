import { createRequire } from "node:module";
import { resolve } from "node:path";
import { runInNewContext } from "node:vm";
import { expect, test } from "@jest/globals";
import { build } from "esbuild";
import { lighterModules } from "../../infra/bundle/lighter-modules.js";

test("a bundle has all of mysql2's errors, by name and by number, in far fewer bytes", async () => {
  const path = resolve("node_modules/mysql2/lib/constants/errors.js");
  const bundled = async (plugins: ReturnType<typeof lighterModules>[]) =>
    (await build({ entryPoints: [path], bundle: true, minify: true, globalName: "errors", write: false, plugins }))
      .outputFiles[0].text;
  const [whole, lighter] = [await bundled([]), await bundled([lighterModules({ hasOtherCode: false })])];
  expect({ ...runInNewContext(`${lighter}; errors`) }).toEqual({ ...createRequire(path)(path) });
  expect(lighter.length).toBeLessThan(whole.length * 0.6);
});
