/** @own-sandbox */
import { context, SpanKind, SpanStatusCode, trace } from "@opentelemetry/api";
import { AsyncLocalStorageContextManager } from "@opentelemetry/context-async-hooks";
import { BasicTracerProvider, BatchSpanProcessor, InMemorySpanExporter } from "@opentelemetry/sdk-trace-base";
import { afterAll, beforeAll, beforeEach, expect, jest, test } from "@jest/globals";
import { raw } from "../../engine/db/sql.js";
import { restFunction } from "../../engine/lambda.js";
import { HTTP_API } from "../host/events.js";
import { describeOn, TARGETS } from "../support/databases.js";
import { app, told, until, useServer } from "./app.js";

const [TRACE_ID, SPAN_ID] = ["0af7651916cd43dd8448eb211c80319c", "b7ad6b7169203331"];
const traceparent = `00-${TRACE_ID}-${SPAN_ID}-01`;

const exporter = new InMemorySpanExporter();
const ended: any[] = [];
const watcher = { onStart() {}, onEnd: (span: any) => ended.push(span), async forceFlush() {}, async shutdown() {} };
const batches = new BatchSpanProcessor(exporter, { scheduledDelayMillis: 600_000 });
const provider = new BasicTracerProvider({ spanProcessors: [watcher, batches] });
const useManager = () => context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable());
trace.setGlobalTracerProvider(provider);
useManager();
afterAll(async () => {
  await provider.shutdown();
  trace.disable();
  context.disable();
});

const named = (name: string) => until(() => ended.find((span) => span.name === name));
const childrenOf = (span: any) => ended.filter((one) => one.parentSpanContext?.spanId === span.spanContext().spanId);
const everything = () =>
  JSON.stringify(ended.map(({ name, attributes, events, status }) => [name, attributes, events, status]));

describeOn(TARGETS, "traces", (target) => {
  const site = useServer(target);
  beforeAll(() => site.send("/graphql", { query: "{ __typename }" }));
  beforeEach(() => void (ended.length = 0));

  test("a request continues its caller's trace, is named after its route, and holds its statements", async () => {
    const { body } = await site.send("/api/notes", { text: "confidential" });
    const { id } = await site.send(`/api/notes/${body.id}?fields=text`, undefined, { traceparent });
    const span = await named("GET /api/notes/:id");
    expect([span.kind, span.parentSpanContext]).toMatchObject([
      SpanKind.SERVER,
      { traceId: TRACE_ID, spanId: SPAN_ID },
    ]);
    expect(span.attributes).toMatchObject({
      "http.request.method": "GET",
      "http.route": "/api/notes/:id",
      "http.response.status_code": 200,
      "url.path": `/api/notes/${body.id}`,
      "user.id": "1",
      "haricot.request.id": id,
    });
    const system = target.dialect === "postgres" ? "postgresql" : "mysql";
    expect(childrenOf(span)).toMatchObject([
      { name: "SELECT note", kind: SpanKind.CLIENT, attributes: { "db.system.name": system } },
    ]);
    expect(childrenOf(await named("POST /api/notes")).map(({ name }) => name)).toContain("INSERT note");
  });

  test("no value, token or property of an error is in a span", async () => {
    await site.send("/api/notes?q=confidential&filter[id][in]=7654321,7654322");
    await site.send("/graphql", { query: 'mutation { createNote(data: { text: "confidential" }) { id } }' });
    await site.send("/api/reset/confidential/check");
    const failed = await named("GET /api/reset/:token/check");
    expect(failed).toMatchObject({ status: { code: SpanStatusCode.ERROR }, events: [{ name: "exception" }] });
    expect(failed.attributes["error.type"]).toBe("Boom");
    expect(everything()).toContain("db.query.text");
    expect(everything()).not.toMatch(/confidential|765432|'[\da-f]{8}|kept-on-the-error|Bearer/);
  });

  test("a caller's mistake fails no span, and an unknown address names none", async () => {
    await site.send("/api/unknown/17");
    expect(await named("GET")).toMatchObject({ status: { code: SpanStatusCode.UNSET } });
  });

  test("a GraphQL operation has a span of its own", async () => {
    await site.send("/graphql", { query: "query Mine { notes { nodes { id } } }" });
    const [operation] = childrenOf(await named("POST /graphql"));
    expect(operation).toMatchObject({ name: "query", attributes: { "graphql.operation.name": "Mine" } });
    expect(childrenOf(operation).map(({ name }) => name)).toEqual(["SELECT note"]);
  });

  test("a stream's statements are within its request", async () => {
    await site.send("/api/notes/export");
    expect(childrenOf(await named("GET /api/notes/export")).map(({ name }) => name)).toContain("SELECT note");
  });

  test("a job's span links to the request that queued it, and the worker's own statements have none", async () => {
    await site.send("/api/chore?fail=for good");
    const [job, request] = [await named("process chore"), await named("GET /api/chore")];
    const { traceId, spanId } = request.spanContext();
    expect(job).toMatchObject({
      kind: SpanKind.CONSUMER,
      links: [{ context: { traceId, spanId } }],
      parentSpanContext: undefined,
    });
    expect(job.status).toEqual({ code: SpanStatusCode.ERROR, message: "no use" });
    expect(childrenOf(job).map(({ name }) => name)).toEqual(["SELECT note"]);
    await until(() => told.length > 0 && site.lines().some(({ job: name }) => name));
    await site.server.runtime.db.query(raw("select 'idle'"));
    expect(ended.filter(({ kind, parentSpanContext }) => kind === SpanKind.CLIENT && !parentSpanContext)).toEqual([]);
    expect(everything()).not.toContain("skip locked");
  });

  test("an SDK with no context manager gets its statements too", async () => {
    context.disable();
    await site.send("/api/notes").finally(useManager);
    expect(childrenOf(await named("GET /api/notes")).map(({ name }) => name)).toEqual(["SELECT note"]);
  });

  test("on Lambda, a request nests under a layer's span, and is exported before the response", async () => {
    Object.assign(process.env, site.database.env);
    const quiet = jest.spyOn(process.stdout, "write").mockReturnValue(true);
    const handler = restFunction(app);
    exporter.reset();
    const layer = trace.getTracer("layer").startSpan("invocation");
    const event = HTTP_API.event({ url: "/api/health", headers: { traceparent } });
    // The embedded database is the server's.
    if (target.driver === "embedded") process.env.DATABASE_URL = "postgres://nobody@127.0.0.1:1/unused";
    await context.with(trace.setSpan(context.active(), layer), () =>
      handler(event, { getRemainingTimeInMillis: () => 30_000 }),
    );
    quiet.mockRestore();
    await handler.close();
    for (const name of ["DATABASE_URL", ...Object.keys(site.database.env)]) delete process.env[name];
    expect(exporter.getFinishedSpans().find(({ name }) => name === "GET /api/health")).toMatchObject({
      kind: SpanKind.INTERNAL,
      parentSpanContext: { spanId: layer.spanContext().spanId },
    });
  });
});
