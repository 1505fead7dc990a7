// Packages the project in both modes and for both engines, and plays each package's life through against stand-ins.
import { randomUUID } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "@jest/globals";
import { readParameters } from "../../infra/parameters.js";
import { aurora } from "../../infra/stack/aurora.js";
import { site } from "../../infra/stack/site.js";
import { haricot } from "../host/process.js";
import { addTagClass } from "../host/tag-class.js";
import { changes, closeSockets, connect } from "../live/support.js";
import { describeOn, describeOnInRelease, type Target, targetsNamed, type TestDatabase } from "../support/databases.js";
import { describeInRelease } from "../support/describe-unless.js";
import { administer } from "../support/servers.js";
import { checkCommand } from "./support/command-checks.js";
import { checkExchange } from "./support/exchange-checks.js";
import { checkFiles } from "./support/file-checks.js";
import { copyOfCheckout, type Packaged, type PackageOptions, packageProject } from "./support/packaging.js";
import { arnOf, SITE_HOST, type Stage, startStage, VIEWER } from "./support/stage.js";
import { checkPackage } from "./support/template-checks.js";
import { addLetterRoute, checkNoWarning, checkUnbundled } from "./support/unbundled-checks.js";
import { errorsIn } from "./support/validate.js";

const PASSWORD_SECRET = arnOf("secretsmanager", "secret:shop-AbCdEf");
const LOCAL_PASSWORD = "a password for this machine only";

const templates: any[] = [];
const succeeded = (request: string, ...ids: string[]) => ids.map((id) => ({ id, request, status: "SUCCESS" }));

function rehearse(target: Target): void {
  const { dialect, driver } = target;
  const owner = { username: `haricot_${randomUUID().slice(0, 8)}`, password: randomUUID() };
  const accounts = dialect === "mysql" ? ["%", "localhost"].map((host) => `'${owner.username}'@'${host}'`) : [];
  let project: string;
  let database: TestDatabase;
  let options: PackageOptions;
  let first: Packaged;
  let stage: Stage;
  let cookie: string;

  /** The functions can get in with nothing but the secret. */
  async function ownDatabaseOptions(): Promise<PackageOptions> {
    const { host, pathname } = new URL(database.url!);
    const name = pathname.slice(1);
    await administer(
      dialect,
      ...(dialect === "postgres"
        ? [
            `create user ${owner.username} password '${owner.password}'`,
            `alter database ${name} owner to ${owner.username}`,
          ]
        : accounts.flatMap((account) => [
            `create user ${account} identified by '${owner.password}'`,
            `grant all on ${name}.* to ${account}`,
          ])),
    );
    stage.secrets.set(PASSWORD_SECRET, JSON.stringify(owner));
    const JDBC_CONNECTION_STRING = `jdbc:${dialect === "mysql" ? "mysql" : "postgresql"}://${host}/${name}`;
    return {
      env: { JDBC_CONNECTION_STRING, DB_PASSWORD_SECRET_ARN: PASSWORD_SECRET },
      params: { subnets: "subnet-0000000a,subnet-0000000b", securityGroups: "sg-0000000c", maxConnections: "20" },
    };
  }

  // As a browser with no Sec-Fetch-Site would, which leaves the check to Origin and the host.
  const send = (method: string, url: string, body?: unknown) =>
    stage.visit({ method, url, body, headers: { cookie, origin: `https://${SITE_HOST}` } });
  const graphql = async (query: string) => (await send("POST", "/graphql", { query })).body;
  const onStage = (...args: string[]) =>
    haricot(["--stage", "live", ...args], { cwd: project, env: stage.asOperator }).exit;

  beforeAll(async () => {
    project = copyOfCheckout();
    const local = [`ADMIN_PASSWORD=${LOCAL_PASSWORD}`, `DB_PASSWORD=${LOCAL_PASSWORD}`, "SESSION_CACHE_SECONDS=60"];
    writeFileSync(join(project, ".env"), [...local, "DATABASE_URL=postgres://me@127.0.0.1:1/local"].join("\n"));
    database = await target.create();
    stage = await startStage(database);
    options =
      driver === "tcp"
        ? await ownDatabaseOptions()
        : { params: { engine: dialect, databaseName: database.env.DB_NAME } };
    first = await packageProject(project, options);
    templates.push(first.template);
  }, 180_000);

  afterAll(async () => {
    await stage?.stop();
    await database?.drop();
    if (driver === "tcp") await administer(dialect, `drop user if exists ${accounts.join(", ") || owner.username}`);
  });

  checkPackage(target, () => first);
  checkNoWarning(() => first);

  test("Create migrates the database and uploads the pages", async () => {
    database.standIn?.fail("DatabaseNotFoundException");
    database.standIn?.fail("HttpEndpointNotEnabledException");
    database.standIn?.pause({ calls: 4 });
    stage.faults.lostAnswers = 1;
    expect(await stage.deploy(first)).toEqual(succeeded("Create", "Migration", "Panel"));
  }, 180_000);

  test("the administrator signs in with the password in the secret", async () => {
    const { AdminUsername: username, AdminPasswordSecretArn } = stage.outputs();
    const body = { username, password: stage.secrets.get(AdminPasswordSecretArn) };
    const { status, cookies } = await stage.visit({ method: "POST", url: "/api/auth/login", body });
    expect(status).toBe(200);
    cookie = cookies.map((one) => one.split(";")[0]).join("; ");
  });

  test("REST creates, reads, updates and deletes", async () => {
    const created = await send("POST", "/api/items", { name: "Lamp", model: "L-1", price: "19.90", qty: 3 });
    expect(created.status).toBe(201);
    const { location } = created.headers;
    expect((await send("PATCH", location, { qty: 0 })).status).toBe(200);
    expect((await send("GET", location)).body).toMatchObject({ name: "Lamp", price: "19.90", qty: 0 });
    expect((await send("DELETE", location)).status).toBe(204);
    expect(await send("GET", location)).toMatchObject({ status: 404, body: { code: "NOT_FOUND" } });
    expect((await send("GET", "/api/openapi.json")).body.paths).toBeDefined();
  });

  test("an encoded id reaches no other record, and the limits on a request's size hold", async () => {
    const { location } = (await send("POST", "/api/items", { name: "Kept", model: "K", price: "1", qty: 1 })).headers;
    for (const rest of ["%3Fx", "%2F", "%25"])
      expect(await send("DELETE", location + rest)).toMatchObject({ status: 404, body: { code: "NOT_FOUND" } });
    expect((await send("DELETE", location)).status).toBe(204);

    const refused = [
      await send("GET", `/api/items?q=${"a".repeat(8_200)}`),
      await send("GET", "/api/items", {}),
      await stage.visit({ url: `/api/items?q=${"a".repeat(8_000)}`, headers: { cookie: "a".repeat(2_200) } }),
    ];
    expect(refused.map(({ status }) => status)).toEqual([414, 403, 431]);
  });

  test("GraphQL creates, reads, updates and deletes", async () => {
    const { id } = (await graphql('mutation { createPerson(data: {name: "A", surname: "B"}) { id } }')).data
      .createPerson;
    await graphql(`mutation { updatePerson(id: "${id}", data: {name: "Zoë"}) { id } }`);
    expect(await graphql("{ persons { nodes { name } } }")).toEqual({
      data: { persons: { nodes: [{ name: "Zoë" }] } },
    });
    expect(await graphql(`mutation { deletePerson(id: "${id}") }`)).toEqual({ data: { deletePerson: id } });
    expect((await graphql("{ nonsense }")).errors[0].message).toContain("nonsense");
  });

  if (driver === "data-api") {
    test("a rollback that fails at first has arrived when the function is frozen", async () => {
      const standIn = database.standIn!;
      standIn.fail("ServiceUnavailableError", { action: "CommitTransaction" });
      standIn.fail("ServiceUnavailableError", { action: "RollbackTransaction", times: 6 });
      const operations = ["A", "B"].map((name) => ({
        op: "create",
        resource: "persons",
        data: { name, surname: name },
      }));
      expect((await send("POST", "/api/batch", { operations })).status).toBe(503);
      expect(standIn.openTransactions).toBe(0);
    });
  }

  test("a page gets a ticket, subscribes on the WebSocket API, and is sent what REST and GraphQL write", async () => {
    const origin = "wss://a1b2c3.execute-api.us-east-1.amazonaws.com";
    expect((await send("GET", "/api/meta")).body.subscriptionsUrl).toBe(`${origin}/live`);
    expect(JSON.stringify(stage.resolve(first.template.Resources.PageHeaders))).toMatch(
      new RegExp(`connect-src [^;"]*${origin}`),
    );
    const { ticket } = (await send("POST", "/api/auth/ticket")).body;
    const { take } = (await connect(stage.sockets.url, { ticket })).subscribe(changes("comment", "record { text }"));
    await stage.sockets.answered(3);
    await send("POST", "/api/comments", { text: "By REST" });
    await graphql('mutation { createComment(data: {text: "By GraphQL"}) { id } }');
    expect(await take(2)).toEqual([{ record: { text: "By REST" } }, { record: { text: "By GraphQL" } }]);
    await closeSockets();
    await stage.sockets.answered(4);
  });

  checkFiles(
    () => first,
    () => stage,
    send,
  );

  checkCommand(
    target,
    () => stage,
    () => database,
  );

  test("the panel's deep links, the explorer and the reference come from the bucket", async () => {
    const index = stage.objects.get("admin/index.html")!.body.toString();
    const page = {
      status: 200,
      headers: { "content-type": "text/html; charset=utf-8", "cache-control": "no-cache" },
    };
    for (const url of ["/admin", "/admin/", "/admin/items/3/show", "/admin/assets/3/show", "/admin/books/a.b"])
      expect(await stage.visit({ url })).toMatchObject({ ...page, text: index });

    for (const url of ["/", "/graphql", "/api/docs"]) {
      const shown = await stage.visit({ url: (await stage.visit({ url })).headers.location });
      expect([shown.status, shown.text === index]).toEqual([200, url === "/"]);
      const script = await stage.visit({ url: /src="(\/admin\/assets\/[^"]+\.js)"/.exec(shown.text)![1] });
      expect(script.headers["content-type"]).toContain("javascript");
      expect(script.headers["cache-control"]).toContain("immutable");
    }

    const custom = await stage.visit({ url: /id="custom-panel"[^>]* href="([^"]+)"/.exec(index)![1] });
    const imported = custom.text.match(/\/admin\/assets\/[^"]+\.js/g)!;
    expect(imported).toEqual(expect.arrayContaining([expect.stringContaining("custom-")]));
    for (const url of imported) expect((await stage.visit({ url })).headers["content-type"]).toContain("javascript");
  });

  test("a viewer cannot choose the address in the log, nor write from another site", async () => {
    const forged = { "x-forwarded-for": "10.0.0.1", "x-haricot-viewer-address": "10.0.0.1" };
    const headers = { ...forged, cookie, origin: "https://other.example", "x-haricot-viewer-host": "other.example" };
    const refused = await stage.visit({ method: "POST", url: "/api/persons", body: {}, headers });
    const logged = () =>
      stage
        .log()
        .split("\n")
        .find((line) => line.includes(refused.headers["x-request-id"]));
    while (!logged()) await new Promise(setImmediate);
    expect(JSON.parse(logged()!)).toMatchObject({ status: 403, address: VIEWER });
  });

  test("--stage adds an account that can sign in to the stage, whatever .env says", async () => {
    const { stdout } = await onStage("user", "add", "ada", "--role", "ADMIN");
    const body = { username: "ada", password: /Password +(\S+)/.exec(stdout)![1] };
    expect((await stage.visit({ method: "POST", url: "/api/auth/login", body })).status).toBe(200);
  });

  // None of these steps depends on the engine.
  if (dialect === "postgres") {
    checkExchange(
      () => stage,
      () => ({ cookie, origin: `https://${SITE_HOST}` }),
      onStage,
    );
  }

  /** The first package, deployed anew. A rollback sends it as it was. */
  function firstAgain(properties = {}): Packaged {
    const template = structuredClone(first.template);
    Object.assign(template.Resources.Migration.Properties, { DeployedAt: new Date().toISOString() }, properties);
    return { ...first, template };
  }

  // These take a second package and do not depend on the driver, so the default stack alone goes through them.
  function deployAgain() {
    let second: Packaged;
    const tags = async () => (await send("GET", "/api/tags")).body.data;

    test("an Update brings a new class", async () => {
      addTagClass(project);
      addLetterRoute(project);
      second = await packageProject(project, { ...options, params: { ...options.params, allowDataLoss: "true" } });
      expect([first, second].map(({ template }) => template.Resources.Migration.Properties.AllowDataLoss)).toEqual([
        "false",
        "true",
      ]);
      expect(await stage.deploy(second)).toEqual(succeeded("Update", "Migration"));
      expect((await send("POST", "/api/tags", { label: "kept" })).status).toBe(201);
    }, 240_000);

    checkUnbundled(() => second, send);

    test("a migration that would lose data fails the deploy before its code serves", async () => {
      expect(await stage.deploy(firstAgain())).toMatchObject([
        { status: "FAILED", reason: expect.stringMatching(/--param allowDataLoss=true.*table tag/s) },
      ]);
      expect(await tags()).toMatchObject([{ label: "kept" }]);
      expect(await stage.deploy(second)).toEqual(succeeded("Update", "Migration"));
    });

    test("a rollback to the old code succeeds and changes nothing, even if that deploy could lose data", async () => {
      const { DeployedAt } = first.template.Resources.Migration.Properties;
      const rolledBack = await stage.deploy(firstAgain({ DeployedAt, AllowDataLoss: "true" }));
      expect(rolledBack).toEqual(succeeded("Update", "Migration"));
      expect(stage.log()).toContain("superseded");
      expect([(await send("GET", "/api/persons")).status, await tags()]).toEqual([200, undefined]);
      expect((await onStage("migrate", "--plan")).stdout).toBe("-- The database is up to date.\n");
      await stage.deploy(second);
      expect(await tags()).toMatchObject([{ label: "kept" }]);
    });

    test("allowDataLoss lets that migration through", async () => {
      expect(await stage.deploy(firstAgain({ AllowDataLoss: "true" }))).toEqual(succeeded("Update", "Migration"));
      expect((await onStage("migrate", "--plan")).stdout).toMatch(/create table .tag./i);
    });
  }
  if (target.name === "postgres-data-api") describeInRelease("later deploys", deployAgain);

  if (driver === "tcp") {
    test("subnets with no way out fail the deploy with advice, and it still rolls back", async () => {
      const impatient = (packaged: Packaged) => {
        packaged.template.Resources.MigrateLambdaFunction.Properties.Environment.Variables.DB_CONNECT_TIMEOUT_SECONDS =
          "0.3";
        return packaged;
      };
      stage.faults.silentSecret = PASSWORD_SECRET;
      const before = impatient(firstAgain({ DeployedAt: new Date(Date.now() - 1).toISOString() }));
      expect(await stage.deploy(impatient(firstAgain()))).toMatchObject([
        { status: "FAILED", reason: expect.stringContaining("NAT gateway or an interface endpoint") },
      ]);
      expect(await stage.deploy(before)).toEqual(succeeded("Update", "Migration"));
    });

    test("a migration that hangs is answered for before the time is up", async () => {
      expect(await stage.deploy(firstAgain(), 31_000)).toMatchObject([
        { status: "FAILED", reason: expect.stringContaining("did not finish") },
      ]);
      stage.faults.silentSecret = "";
    });
  }

  test("Delete empties the bucket and leaves the tables", async () => {
    expect(stage.objects.size).toBeGreaterThan(20);
    expect(await stage.remove()).toEqual(succeeded("Delete", "Panel", "Migration"));
    expect(stage.objects.size).toBe(0);
    expect((await send("GET", "/api/users")).body.data).toHaveLength(2);
  });

  test("every AWS call was one that the function's role allows", () => {
    expect(stage.aws.refused).toEqual([]);
    const onDatabase = driver === "tcp" ? "secretsmanager:GetSecretValue" : "rds-data:ExecuteStatement";
    expect([...stage.aws.allowed]).toEqual(
      expect.arrayContaining([
        ...["RestRole", "GraphqlRole", "MigrateRole"].map((role) => `${role} ${onDatabase}`),
        ...["RestRole", "GraphqlRole", "LiveRole"].map((role) => `${role} lambda:InvokeFunction`),
        "LiveRole execute-api:ManageConnections",
        ...["lambda:InvokeFunction", "s3:PutObject", "s3:DeleteObject"].map((action) => `DeployRole ${action}`),
      ]),
    );
  });

  test("the log is JSON, and no secret is in it or in an artefact", () => {
    for (const line of stage.log().trimEnd().split("\n")) expect(line).toMatch(/^\{"time":.*\}$/);
    const everything = [
      stage.log(),
      JSON.stringify(first.template),
      readFileSync(join(first.folder, "serverless-state.json"), "utf8"),
      ...["rest", "graphql", "live", "exchange", "migrate", "deploy"].map((name) => first.codeOf(name)),
    ].join();
    const secrets = [...stage.secrets.values(), owner.password, LOCAL_PASSWORD, "operator's own key"];
    expect(secrets.filter((secret) => everything.includes(secret))).toEqual([]);
    expect(stage.log()).not.toContain("Signature=");
  });
}

// CI has time for the default stack alone.
describeOn(targetsNamed("postgres-data-api"), "a deploy", rehearse);
describeOnInRelease(targetsNamed("postgres", "mysql", "mysql-data-api"), "a deploy", rehearse);

describeOn(targetsNamed("postgres-data-api"), "AWS's validator", () => {
  test("finds no error in those templates, nor with a domain and a snapshot, but does find a misspelling", async () => {
    const base = templates.find(({ Resources }) => Resources.DatabaseCluster);
    const file = {
      domain: "office.example.com",
      certificateArn: arnOf("acm", `certificate/${randomUUID()}`),
      hostedZoneId: "Z0123456789",
      snapshot: "before-the-upgrade",
      minCapacity: 0.5,
    };
    const parameters = readParameters({ file, commandLine: [] }, () => {});
    const full = { ...base, Resources: { ...base.Resources, ...aurora(parameters).resources, ...site(parameters) } };
    const misspelt = JSON.parse(JSON.stringify(base).replace("EnableHttpEndpoint", "EnableHttpEndpoints"));

    const [wrong, ...right] = await errorsIn(misspelt, full, ...templates);
    expect(right.flat()).toEqual([]);
    expect(wrong).toEqual([expect.stringContaining("EnableHttpEndpoints")]);
  }, 120_000);
});
