import { expect, test } from "@jest/globals";
import { BelongsTo, Bool, defineApp, Email, html, Id, Password, Resource, Text, Timestamp, Username } from "haricot";
import { anyone, defineRoute, Formula } from "haricot";
import { openApp } from "haricot/testing";
import { buffer } from "node:stream/consumers";
import type { AccountsOptions } from "../../engine/app/accounts.js";
import { warnOfMailSetup } from "../../engine/auth/by-mail/setup-warning.js";
import { instance, parse, refusal, startSmtp } from "../mail/servers.js";
import { enrol } from "../second-factor/support.js";
import { PASSWORD, useApi } from "../support/api.js";
import { describeOnInRelease, ONE_TARGET, TARGETS } from "../support/databases.js";
import { describeInRelease } from "../support/describe-unless.js";
import { jobRows, runJobs } from "../support/jobs.js";
import { Company, shopWith } from "./app.js";
import { linkIn, newAddress, overRest, tokenIn, useMailApi } from "./support.js";

@Resource()
class Client {
  @Id() id!: number;
  @Username() username!: string;
  @Password() password!: string;
  @Email({ optional: true }) email?: string;
  @Text({ default: "CUSTOMER" }) role!: string;
  @Text({ default: "active" }) status!: string;
  @Bool({ default: false }) checked!: boolean;
  @Timestamp({ optional: true }) checkedAt?: Date;
  @Text() city!: string;
  @Formula(Bool(), "status <> 'banned'") welcome!: boolean;
  @BelongsTo(() => Company, { optional: true }) company?: Company;
}

const clientsWith = (options: object) =>
  defineApp({
    resources: [Company, Client],
    roles: { MANAGER: [], CUSTOMER: [], OWNER: ["ADMIN"] },
    accounts: { resource: Client, roles: "role", email: "email", enabled: { status: { eq: "active" } }, ...options },
  });
const filling = (...fields: string[]) => ({ signUp: { roles: [], fields: ["city", ...fields] } });

test.each<[object, RegExp]>([
  [{ ...filling(), email: undefined }, /accounts.signUp needs the field with the address/],
  [{ signUp: true }, /accounts.signUp has options that are no object/],
  [{ signUp: { fields: ["city"] } }, /accounts.signUp has no roles/],
  [{ signUp: { roles: ["OWNER"], fields: ["city"] } }, /has OWNER, so anyone could make themselves an administrator/],
  [{ signUp: { roles: ["ROLE_admin"], fields: ["city"] } }, /an administrator/],
  [{ signUp: { roles: ["CUSTOMR"], fields: ["city"] } }, /not declared.*CUSTOMER/],
  [{ signUp: { roles: [] } }, /Client.city is required, and a sign-up has no value for it/],
  [filling("role"), /has role, which gives roles/],
  [filling("status"), /has status, which decides who may sign in/],
  [{ ...filling("status"), enabled: { welcome: { eq: true } } }, /has status, which decides who may sign in/],
  [filling("companyId"), /has companyId, which links to other records/],
  [{ ...filling("companyId"), tenant: "company" }, /has companyId, which is the tenant/],
  [{ ...filling("checked"), emailVerified: "checked" }, /says that the address is verified/],
  [filling("id"), /has id, which no client may set/],
  [filling("citty"), /has citty, which is no plain field of Client.*city/],
  [{ emailVerified: "city" }, /accounts.emailVerified must be true, name a boolean or a time/],
  [{ emailVerified: { nothing: { eq: 1 } } }, /accounts.emailVerified is no valid filter/],
  [{ links: { passwordReset: "shop.test/reset" } }, /accounts.links cannot use its option "passwordReset"/],
  [{ mails: { reset: () => ({}) } }, /accounts.mails has no option "reset"/],
])("%j stops the start", (options, problem) => expect(() => clientsWith(options)).toThrow(problem));

test("a required field may come from the form or from code", () => {
  expect(() => clientsWith({ ...filling(), emailVerified: "checkedAt" })).not.toThrow();
  expect(() => clientsWith({ signUp: { roles: ["CUSTOMER"], values: () => ({ city: "Ghent" }) } })).not.toThrow();
});

const ownWords: Partial<AccountsOptions> = {
  signUp: { roles: [] },
  links: { passwordReset: "https://app.test/#/reset/{token}", signUp: "/join?lang=nl" },
  mails: {
    passwordReset: ({ username, link }) => ({ html: html`<p>Dag ${username}, <a href="${link}">klik</a></p>` }),
    signUp: async () => ({ subject: "Welkom", bcc: "spy@example.test" }),
  },
};

describeOnInRelease(ONE_TARGET, "an application's own links and texts", (target) => {
  const { api, delivered, addPerson } = useMailApi(target, shopWith(ownWords));

  test("replace what they give, and reach nobody else", async () => {
    await api.guest.post("/api/auth/password-reset", { email: (await addPerson({ login: "<b>" })).mail });
    const [reset] = await delivered();
    expect(reset!.subject).toBe("Reset your password for Shop");
    expect(reset!.html).toMatch(/^<p>Dag &lt;b&gt;, <a href="https:\/\/app.test\/#\/reset\/[\w-]{43}">/);
    expect(reset!.text).toMatch(/^Dag <b>, klik.*app.test/);
    await api.guest.post("/api/auth/sign-up", { email: newAddress() });
    const [signUp] = await delivered();
    expect([signUp!.subject, signUp!.bcc]).toEqual(["Welkom", []]);
    expect(linkIn(signUp)).toMatch(/^https:\/\/shop.test\/join\?lang=nl&token=[\w-]{43}$/);
  });
});

describeOnInRelease(ONE_TARGET, "delivery", (target) => {
  const { api, addForgetful } = useMailApi(target, shopWith());
  const ask = async () => api.guest.post("/api/auth/password-reset", { email: (await addForgetful()).mail });
  const SENDER = { MAIL_FROM: "shop@shop.test", PUBLIC_URL: "https://shop.test" };

  test("retries past the address's limit, and the link of an attempt that seemed to fail is good", async () => {
    const taken: Buffer[] = [];
    const smtp = await startSmtp({
      onData: (stream, _, done) =>
        void buffer(stream).then((raw) => done(taken.push(raw) < 5 ? refusal(451, "Try later") : undefined)),
    });
    await ask();
    const worker = instance(api, { ...SENDER, SMTP_URL: `smtp://${smtp.host}` });
    for (let attempt = 0; attempt < 5; attempt++) await runJobs(worker, { aheadMs: attempt * 86_400_000 });
    expect(await jobRows(api)).toMatchObject([{ state: "done", attempts: 5, payload: null }]);
    for (const raw of taken) {
      const token = /token=([\w-]+)/.exec((await parse(raw)).text!)![1];
      expect((await overRest(api.guest, "inspectPasswordReset", { token })).code).toBeUndefined();
    }
  });

  test.each([
    [{ NODE_ENV: "production", PUBLIC_URL: "https://shop.test" }, /SMTP_URL/],
    [{ SMTP_URL: "smtp://127.0.0.1:1", MAIL_FROM: "shop@shop.test" }, /Set PUBLIC_URL/],
  ])("with %j the start warns, and the job fails with the fix", async (env, fix) => {
    const { runtime } = instance(api, env);
    warnOfMailSetup(runtime);
    expect(api.logged.at(-1)).toMatch(fix);
    expect((await ask()).status).toBe(202);
    await runJobs({ runtime });
    expect(await jobRows(api)).toMatchObject([{ state: "failed", attempts: 1, error: expect.stringMatching(fix) }]);
  });

  test("the start says where mail goes when nothing is set", () =>
    expect(api.logged.join()).toContain("They stay in the panel's mailbox"));
});

describeOnInRelease(ONE_TARGET, "with passwords switched off", (target) => {
  const app = shopWith({ passwords: false, signUp: { roles: ["CUSTOMER"] } });
  const { api, tokenFor } = useMailApi(target, app);

  test("there is no reset, and a sign-up makes an account with no password", async () => {
    const email = newAddress();
    expect((await api.guest.post("/api/auth/password-reset", { email })).status).toBe(404);
    expect((await api.guest.get("/api/meta")).body.signIn).toEqual({
      passwords: false,
      signUp: true,
      verifyAddress: true,
    });
    const token = await tokenFor("sign-up", email);
    const refused = await overRest(api.guest, "confirmSignUp", { token, password: PASSWORD });
    expect(refused.errors).toEqual({ password: "Passwords are switched off here. Leave it out." });
    expect(await overRest(api.guest, "confirmSignUp", { token })).toEqual({});
    expect(await api.run(`select secret from users where mail = '${email}'`)).toEqual([[expect.stringMatching(/^!/)]]);
  });
});

describeOnInRelease(ONE_TARGET, "a table that another application reads", (target) => {
  const { api, addPerson, tokenFor } = useMailApi(target, shopWith(), { SHARED_ACCOUNTS: "true" });

  test("gets a hash in its form, and a password that does not fit leaves the link good", async () => {
    const { id, mail } = await addPerson();
    const token = await tokenFor("password-reset", mail);
    const confirm = (password: string) => overRest(api.guest, "confirmPasswordReset", { token, password });
    expect((await confirm("x".repeat(73))).errors!.password).toMatch(/bcrypt/);
    expect(await confirm("a new password")).toEqual({});
    expect(await api.run(`select secret from users where id = ${id}`)).toEqual([
      [expect.stringMatching(/^\{bcrypt\}\$2/)],
    ]);
  });
});

describeOnInRelease(TARGETS, "accounts whose username is their address", (target) => {
  const { api, delivered, tokenFor } = useMailApi(target, shopWith({ email: "login", signUp: { roles: [] } }));

  test("are not asked for a name", async () => {
    const [first, second] = [newAddress(), newAddress()];
    const token = await tokenFor("sign-up", first);
    expect((await overRest(api.guest, "inspectSignUp", { token })).data).toMatchObject({
      username: first,
      fields: [{ name: "password" }],
    });
    await overRest(api.guest, "confirmSignUp", { token, password: PASSWORD });
    await overRest(api.admin, "invite", { email: second });
    await overRest(api.guest, "confirmInvitation", { token: tokenIn((await delivered())[0]), password: PASSWORD });
    for (const name of [first, second]) expect((await api.signIn(name)).user.username).toBe(name);
  });
});

describeOnInRelease(ONE_TARGET, "an application's own route", (target) => {
  const own = defineRoute({
    method: "POST",
    path: "/auth/password-reset",
    access: anyone,
    handle: () => ({ own: true }),
  });
  const api = useApi(target, { ...shopWith(), routes: [own] });

  test("wins, and what is not declared is in neither schema", async () => {
    expect((await api.guest.post("/api/auth/password-reset", {})).body).toEqual({ own: true });
    const paths = Object.keys((await api.admin.get("/api/openapi.json")).body.paths).join();
    const { data } = await api.admin.graphql("{ __schema { mutationType { fields { name } } } }");
    expect(paths).toContain("/auth/invitations/confirm");
    expect(JSON.stringify(data)).toContain("confirmInvitation");
    expect(paths + JSON.stringify(data)).not.toMatch(/sign-?up/i);
  });
});

@Resource()
class Reader {
  @Id() id!: number;
  @Username() username!: string;
  @Password() password!: string;
  @Text({ optional: true }) role?: string;
}

describeOnInRelease(ONE_TARGET, "with a second factor", (target) => {
  const { api, delivered, addPerson, tokenFor } = useMailApi(target, shopWith({ secondFactor: true }), {
    SECOND_FACTOR_KEY: "a key for tests that has more than 32 characters",
  });

  test("its owner hears of it, and a reset leaves it in force", async () => {
    const { login, mail } = await addPerson();
    await enrol(await api.signIn(login), PASSWORD);
    expect((await delivered()).map(({ subject }) => subject)).toEqual(["A second factor was set up at Shop"]);
    const [token, password] = [await tokenFor("password-reset", mail), "a new password"];
    expect(await overRest(api.guest, "confirmPasswordReset", { token, password })).toEqual({});
    const { body } = await api.guest.post("/api/auth/login", { username: login, password });
    expect(body.code).toBe("SECOND_FACTOR_REQUIRED");
  });
});

describeInRelease("in an application's own tests", () => {
  test("runJobs delivers the link to the mailbox", async () => {
    const opened = await openApp(
      defineApp({
        resources: [Reader],
        accounts: { resource: Reader, roles: "role", email: "username", signUp: { roles: [] } },
      }),
    );
    try {
      const headers = { "content-type": "application/json" };
      await opened.fetch("/api/auth/sign-up", { method: "POST", headers, body: '{"email": "ada@example.test"}' });
      await opened.runJobs();
      expect(tokenIn(opened.mailbox[0])).toHaveLength(43);
    } finally {
      await opened.close();
    }
  });
});
