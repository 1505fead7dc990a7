// A path on its way through each of Lambda's doors, with and without the distribution in front.
import { describe, expect, test } from "@jest/globals";
import fc from "fast-check";
import { anyone, defineApp, Id, nobody, Resource } from "haricot";
import { createHandler } from "../../engine/host/handler.js";
import { asViewerSent } from "../../engine/host/lambda/edge.js";
import { toRequest } from "../../engine/host/lambda/events.js";
import { nameViewer } from "../../infra/stack/edge-code.js";
import { otherRoutesIn } from "../../infra/stack/site.js";
import { throughFunction } from "../deploy/support/cloudfront.js";
import { useApi } from "../support/api.js";
import { describeOn, TARGETS } from "../support/databases.js";
import { DOORS, HTTP_API, httpApiPath, type Plain } from "./events.js";

const SECRET = "known-to-the-distribution";
const MOVED = "x-haricot-viewer-segments";
const PLACEHOLDER = "~haricot~";
const IDS = ["50%", "A?x", "A/B", "A#x", "%41", "%2541", "a+b", "a b", "A ", "A;x", "A\\B", "..", ".", "Zoë 李 🌱"];

/** The distribution's function as the release before this one deployed it. */
const EARLIER_FUNCTION = `function handler(event) {
  event.request.headers["x-haricot-viewer-address"] = { value: event.viewer.ip };
  event.request.headers["x-haricot-viewer-host"] = { value: event.request.headers.host.value };
  return event.request;
}`;

function fromEdge(plain: Plain, code = nameViewer()) {
  const passed = throughFunction(code, plain);
  return { ...passed, headers: { ...passed.headers, "x-haricot-edge-secret": SECRET } };
}
const received = (plain: Plain, door = HTTP_API) => asViewerSent(toRequest(door.event(plain)), SECRET);
const segmentsOf = ({ path }: { path: string }) => path.split("/").slice(1).map(decodeURIComponent);
const urlOf = (...segments: string[]) => `/${segments.map(encodeURIComponent).join("/")}`;

const anyText = fc.oneof(
  fc.string({ unit: "binary", minLength: 1 }),
  fc.string({ unit: "binary-ascii", minLength: 1 }),
  fc.string({ unit: fc.constantFrom(..."%25F3?/#+. ,éA".split(""), PLACEHOLDER), minLength: 1, maxLength: 5 }),
);

function holdsForAnyPath(arrives: (url: string) => { path: string }, text = anyText, examples = IDS) {
  const property = fc.property(fc.array(text, { minLength: 1, maxLength: 3 }), (rest) => {
    expect(segmentsOf(arrives(`${urlOf("api", ...rest)}?a=%3F`))).toEqual(["api", ...rest]);
  });
  fc.assert(property, { seed: 15, numRuns: 300, examples: examples.map((id): [string[]] => [["codes", id]]) });
}

test("the distribution leaves the paths of the application's own functions as they are", () => {
  const routes = { Rest: "POST /api/codes/{id}", Hook: "POST /api/v1.0/{id}", Pdf: "ANY /api/pdf/{proxy+}" };
  const Resources = Object.fromEntries(
    Object.entries(routes).map(([name, RouteKey]) => [
      name,
      { Type: "AWS::ApiGatewayV2::Route", Properties: { RouteKey, Target: { Ref: `HttpApiIntegration${name}` } } },
    ]),
  );
  const code = nameViewer(otherRoutesIn({ Resources, Outputs: {} }));
  const isKept = (line: string) => {
    const [method, url] = line.split(" ");
    return fromEdge({ method, url }, code).url === url;
  };
  const own = ["POST /api/v1.0/a+b", "GET /api/pdf/a/b+c"];
  const haricots = ["POST /api/codes/a+b", "GET /api/v1.0/a+b", "POST /api/v1x0/a+b", "POST /api/v1.0/a+b/c"];
  expect([...own, ...haricots].filter(isKept)).toEqual(own);
});

test.each([
  ["/a%20b/%CE%BB%23c", "/a b/λ#c"],
  ["/a%3Fb", "/a"],
  ["/a%2Fb%252Fc", "/a/b/c"],
  ["/a%253Fb%2525c", "/a?b%c"],
])("the stand-in for an HTTP API turns %s into %s", (sent, delivered) => {
  expect(httpApiPath(sent)).toBe(delivered);
});

describe.each(DOORS)("through $name", (door) => {
  test("any path from the distribution arrives whole", () => {
    holdsForAnyPath((url) => received(fromEdge({ url }), door));
  });

  if (door.decodesPath) {
    test("what the gateway has decoded is not decoded again", () => {
      const text = anyText.filter((one) => !one.includes("/"));
      const sentTwice = (url: string) => url.replace(/^[^?]*/, (path) => path.replaceAll("%", "%25"));
      holdsForAnyPath((url) => received({ url: sentTwice(url) }, door), text, ["50%", "%41", "A?x"]);
    });

    test("a cut path is taken from the request's context, should that have the rest", () => {
      const event = door.event({ url: "/api/codes/A%3Fx" });
      (event.requestContext.http ?? event.requestContext).path += "?x";
      expect(segmentsOf(toRequest(event))).toEqual(["api", "codes", "A?x"]);
    });
  } else {
    test("any path arrives whole without the distribution", () => holdsForAnyPath((url) => received({ url }, door)));
  }

  if (door.name !== "REST API") {
    test("bytes that are no text arrive as they were sent", async () => {
      const body = Buffer.from([0, 255, 128, 13]);
      const headers = { "content-type": "application/octet-stream" };
      expect(await received({ method: "PUT", url: "/api/a", body, headers }, door).body(4)).toEqual(body);
    });
  }
});

describe("the distribution's function", () => {
  test("leaves the gateway nothing that depends on how often, or how, it decodes", () => {
    holdsForAnyPath((url) => {
      const { url: passed, headers } = fromEdge({ url });
      const once = decodeURIComponent(passed.split("?")[0]);
      expect(once).not.toMatch(/[%?+;\\]|\/\.\.?(\/|$)| (\/|$)/);
      return received({ url: passed, headers });
    });
  });

  test.each([
    ["/api/codes/é%2F李", "é/李"],
    ["//api/codes/A%3Fx", "A?x"],
    ["/%61pi/codes/A%3fx", "A?x"],
    ["/api/codes/%2e%2E", ".."],
    ["/api/codes/a+b", "a+b"],
  ])("takes the spelling %s", (url, id) => {
    expect(segmentsOf(received(fromEdge({ url }))).at(-1)).toBe(id);
  });

  test.each(["/api/files/1/Zo%C3%AB%20(2).png", "/api/users/a%40b.example", "/own/function/a%2Fb"])(
    "passes %s on as it is, for earlier code and for other functions",
    (url) => expect(fromEdge({ url }).url).toBe(url),
  );

  test("sends no part of a path twice, so the longest URL still fits the gateway", () => {
    const url = `/api/codes/${"%2F".repeat(1_300)}/${"a".repeat(4_200)}`;
    expect(received(fromEdge({ url, headers: { cookie: `a=${"b".repeat(1_500)}` } })).path).toBe(url);
    expect(() => received({ url, headers: { cookie: `a=${"b".repeat(2_500)}` } })).toThrow("Too Large");
  });

  test("gives earlier code, after a rollback, no other record's id", () => {
    for (const id of ["A?x", "A/B", "%41", "50%"])
      expect(HTTP_API.event(fromEdge({ url: urlOf("api", "codes", id) })).rawPath).toBe(`/api/codes/${PLACEHOLDER}`);
  });
});

describe("segments that a viewer supplies", () => {
  const url = `/api/codes/${PLACEHOLDER}`;

  test.each([
    ["through the distribution", fromEdge({ url, headers: { [MOVED]: "A%3Fx" } })],
    ["straight to the gateway", { url, headers: { [MOVED]: "A%3Fx" } }],
    [
      "with a wrong secret",
      { url, headers: { ...fromEdge({ url: "/api/a%2F" }).headers, "x-haricot-edge-secret": "a" } },
    ],
  ])("count for nothing %s, and no header of the edge's reaches the application", (_, plain) => {
    const { path, headers } = received(plain);
    expect([path, Object.keys(headers).filter((name) => name.startsWith("x-haricot"))]).toEqual([url, []]);
  });

  test.each([
    ["/api/open/1", "/api/closed/1"],
    ["/api/open/1", "a%2Fb"],
    [`/api/${PLACEHOLDER}/1`, "closed"],
    [`/api/${PLACEHOLDER}/1`, "%63losed"],
    [`/api/${PLACEHOLDER}/1`, "a%2F/closed"],
    [`/api/open/${PLACEHOLDER}`, ""],
  ])("cannot lead %s elsewhere with %s, while the earlier function lets them through", (path, forged) => {
    expect(received(fromEdge({ url: path, headers: { [MOVED]: forged } }, EARLIER_FUNCTION)).path).toBe(path);
  });
});

@Resource({ access: { read: anyone, write: anyone, delete: anyone } })
class Code {
  @Id({ type: "text", max: 40 }) id!: string;
}
const app = defineApp({ resources: [Code], urlRules: [{ pattern: "/api/codes/closed*", access: nobody }] });

describeOn(
  TARGETS.filter(({ name }) => name === "postgres"),
  "records behind the distribution",
  (target) => {
    const api = useApi(target, app);
    const send = (method: string, url: string, body?: unknown) =>
      createHandler(api.runtime)(received(fromEdge({ method, url, body })));

    test("each is read and deleted by its percent-encoded id, and no other is", async () => {
      await send("POST", "/api/codes", { id: "A" });
      for (const id of [...IDS.filter((one) => one === one.trim()), PLACEHOLDER]) {
        await send("POST", "/api/codes", { id });
        const location = urlOf("api", "codes", id);
        expect(JSON.parse(String((await send("GET", location)).body))).toEqual({ id });
        expect((await send("DELETE", location)).status).toBe(204);
      }
      expect((await api.guest.get("/api/codes")).body.data).toEqual([{ id: "A" }]);
    });

    test.each(["closed%3Fx", "closed%25", "x%2F..%2Fclosed", "x%3F%2F..%2Fclosed", "%2563losed", "50%", "%FF"])(
      "URL rules and the router see %s as on the Node server",
      async (id) => {
        const { status, text } = await api.guest.get(`/api/codes/${id}`);
        expect(await send("GET", `/api/codes/${id}`)).toMatchObject({ status, body: text });
      },
    );
  },
);
