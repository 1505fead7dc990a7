import { expect, test } from "@jest/globals";
import { FEATURES } from "../../engine/features.js";
import type { Endpoint } from "../../engine/http/endpoint.js";
import { anyone, defineApp, Id, Resource, type Route } from "../../engine/index.js";
import { openApiDocument } from "../../engine/rest/openapi/document.js";
import { useApi } from "../support/api.js";
import { describeOn, ONE_TARGET } from "../support/databases.js";

@Resource({ access: { read: anyone } })
class Tag {
  @Id() id!: number;
}

test("an endpoint is either described in OpenAPI or marked as undocumented", async () => {
  const ping: Endpoint = { method: "GET", path: "/-/ping/:name", respond: () => ({ status: 204, headers: {} }) };
  const pathsWith = async (endpoint: Endpoint, operations: Record<string, any>) => {
    const feature = { endpoints: { ping: endpoint }, openApi: async () => ({ operations }) };
    return (await openApiDocument(defineApp({ resources: [Tag] }), [...FEATURES, feature])).paths as any;
  };
  await expect(pathsWith(ping, {})).rejects.toThrow("GET /-/ping/:name has no OpenAPI operation");
  expect((await pathsWith({ ...ping, undocumented: true }, {}))["/-/ping/{name}"]).toBeUndefined();
  expect((await pathsWith(ping, { ping: { operationId: "ping" } }))["/-/ping/{name}"].get.operationId).toBe("ping");
});

describeOn(ONE_TARGET, "an application's route at a built-in address", (target) => {
  const WINS = ["/tags", "/tags/groups", "/tags/1", "/tags/1/history", "/-/deleted/tags", "/-/dry-run/delete/tags"];
  const LOSES = ["/health", "/meta", "/docs", "/history", "/changes", "/auth/me", "/-/records", "/tags/export"];
  const routes = [...WINS, ...LOSES].map((path): Route => ({
    method: "GET",
    path,
    access: anyone,
    handle: () => "own",
  }));
  const api = useApi(target, defineApp({ resources: [Tag], routes }));

  test("wins over the resources' own endpoints, and over no others", async () => {
    const own: string[] = [];
    for (const { path } of routes) if ((await api.guest.get(`/api${path}`)).body === "own") own.push(path);
    expect(own).toEqual(WINS);
  });
});
