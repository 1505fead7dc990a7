import { expect, test } from "@jest/globals";
import { DateOnly, Decimal, defineApp, Email, Id, Integer, Resource, Text } from "haricot";
import { graphqlExamples } from "../../admin/examples/examples.js";
import { Role } from "../../schema/role.js";
import { User } from "../../schema/user.js";
import { describeInBrowserInRelease } from "../support/browser-suite.js";
import { Label, Shelf, Specimen } from "../support/every-type.js";
import { useBrowser } from "./browser.js";

@Resource({ access: { read: "ADMIN", write: "ADMIN", delete: "ADMIN" } })
class Permit {
  @Id({ type: "text", max: 8 }) id!: string;
  @Text({ pattern: /^(DE|AT)-[A-Z]{2,}\d{4}$/, unique: true }) number!: string;
  @Text({ min: 3, max: 3 }) currency!: string;
  @Text({ pattern: /^\p{Lu}[^\s\d]+$/u, min: 30 }) holder!: string;
  @Integer({ min: 1_900, max: 2_100 }) year!: number;
  @Decimal({ precision: 2, scale: 2 }) share!: string;
  @DateOnly({ max: "2000-01-01" }) born!: string;
  @Email({ unique: true }) contact!: string;
}

const strict = defineApp({ resources: [Specimen, Shelf, Label, Permit, User, Role], accounts: { resource: User } });

// They take a password, or the id of a change, which no document can know.
const PERSONAL = /^\/auth\/(login|password)$|\/revert$/;
// These have the same body for every resource, so one stands for all.
const REPEATED = /^\/-\/query\/(?!users|changes|history|-)|^\/(?!users).*\/import\/uploads$/;

for (const [name, app] of [
  ["the sample", undefined],
  ["every type", strict],
] as const) {
  describeInBrowserInRelease(`the examples for ${name}`, () => {
    const { open, api, address, token } = useBrowser(app);

    async function send(method: string, path: string, body: string) {
      const headers = { authorization: `Bearer ${token()}`, "content-type": "application/json" };
      const response = await fetch(address(path), { method, headers, body });
      return { ok: response.ok, text: await response.text() };
    }

    test("succeed as the reference shows them", async () => {
      const document = await api("GET", "openapi.json");
      const operations = Object.entries<any>(document.paths).flatMap(([path, item]) =>
        Object.entries<any>(item)
          .filter(
            ([, { requestBody }]) =>
              requestBody?.content["application/json"] && !PERSONAL.test(path) && !REPEATED.test(path),
          )
          // The second application has no field for a file.
          .filter(([, { description }]) => description !== "Open to: nobody." && (!app || path !== "/files"))
          .map(([method, { requestBody }]) => ({ path, method, requestBody })),
      );
      // Swagger UI takes seconds for each route among all the others, so it is given these alone, without responses.
      const paths = Object.fromEntries(
        operations.map(({ method, requestBody }, at) => [`/${at}`, { [method]: { requestBody } }]),
      );
      const page = await open("/admin/", { viewport: { width: 800, height: 30_000 } });
      await page.route("**/api/openapi.json", (route) => route.fulfill({ json: { ...document, paths } }));
      await page.goto(address("/api/docs"));
      const [controls, shown] = [page.locator(".opblock-summary-control"), page.locator(".body-param__example")];
      await controls.nth(operations.length - 1).waitFor();
      await controls.evaluateAll((all) => all.forEach((control: any) => control.click()));
      await shown.nth(operations.length - 1).waitFor({ timeout: 90_000 });
      const bodies = await shown.allTextContents();
      const created = new Map<string, string>();
      const refused: string[] = [];
      for (const [at, { path, method }] of operations.entries()) {
        const body = bodies[at]!;
        const [, resource = ""] = path.split("/");
        const id = created.get(resource) ?? "";
        if (path.includes("{id}") && !id) continue;
        if (path.endsWith("/restore")) await api("DELETE", `${resource}/${id}`);
        const { ok, text } = await send(method.toUpperCase(), `/api${path.replace("{id}", id)}`, body);
        if (!ok) refused.push(`${method} ${path} ${body}: ${text}`);
        else if (path === `/${resource}`) created.set(resource, encodeURIComponent(JSON.parse(text).id));
      }
      expect(refused).toEqual([]);
      expect([...created.keys()]).toEqual(expect.arrayContaining(app ? ["specimens", "permits"] : ["items", "users"]));
    }, 120_000);

    test("succeed as the panel's API dialog makes them for an empty list", async () => {
      for (const resource of (await api("GET", "meta")).resources.filter(({ can }: any) => can.create)) {
        let id = "";
        const examples = graphqlExamples({ resource, username: "admin", variant: 10 });
        for (const { text } of examples.filter(({ title }) => ["Create", "Update"].includes(title))) {
          const query = text.replace("<id>", id);
          const { data, errors } = JSON.parse((await send("POST", "/graphql", JSON.stringify({ query }))).text);
          expect({ query, errors }).toEqual({ query });
          id = Object.values<any>(data)[0].id;
        }
      }
    });
  });
}
