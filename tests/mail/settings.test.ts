import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "@jest/globals";
import fc from "fast-check";
import { environmentOf } from "../../cli/environment.js";
import { settingsAsJson, settingsAsRows } from "../../engine/config/describe-settings.js";
import { loadEnvironment } from "../../engine/config/load-environment.js";
import { readSettings, traceSettings } from "../../engine/config/read-settings.js";
import { isMailVariable, VARIABLES } from "../../engine/config/variables.js";
import { scratchFolder } from "../host/process.js";

type Env = Record<string, string>;

const SPRING = { SPRING_MAIL_HOST: "mail.test" };
const SIGNED_IN = { ...SPRING, SPRING_MAIL_USERNAME: "u", SPRING_MAIL_PASSWORD: "p" };
const SMTP = "SPRING_MAIL_PROPERTIES_MAIL_SMTP";
const ARN = "arn:aws:secretsmanager:eu-west-1:123456789012:secret:smtp";

test.each<[Env, object]>([
  [{ SMTP_URL: "smtp://mail.test" }, { host: "mail.test", port: 587, tls: "prefer" }],
  [{ SMTP_URL: "smtp://u:p@mail.test:25" }, { port: 25, tls: "require", user: "u", password: "p" }],
  [{ SMTP_URL: "smtp://u:p@mail.test?tls=disable&name=shop.test" }, { tls: "disable", clientName: "shop.test" }],
  [{ SMTP_URL: "smtp://u:p@[::1]:1025/" }, { host: "::1", tls: "prefer" }],
  [{ SMTP_URL: "smtp://u:p@localhost.mail.test" }, { tls: "require" }],
  [{ SMTP_URL: "smtps://me@x.test:a/b+c#@%@mail.test" }, { port: 465, user: "me@x.test", password: "a/b+c#@%" }],
  [{ SMTP_URL: "smtp://u:p@mail.test:465" }, { tls: "implicit" }],
  [{ SMTP_URL: "smtp://mail.test", SMTP_PASSWORD_SECRET_ARN: ARN }, { tls: "require" }],
  [
    { ...SIGNED_IN, SMTP_URL: "smtp://other.test" },
    { host: "other.test", password: undefined },
  ],
  [SPRING, { port: 25, tls: "disable" }],
  [{ ...SPRING, SPRING_MAIL_USERNAME: "u" }, { user: undefined }],
  [{ ...SPRING, [`${SMTP}_STARTTLS_ENABLE`]: "true" }, { tls: "prefer" }],
  [{ ...SPRING, [`${SMTP}_STARTTLS_REQUIRED`]: "true" }, { tls: "require" }],
  [{ ...SIGNED_IN, [`${SMTP}_STARTTLS_ENABLE`]: "false" }, { tls: "require" }],
  [
    { ...SIGNED_IN, [`${SMTP}_SSL_ENABLE`]: "true" },
    { port: 465, tls: "implicit" },
  ],
  [{ ...SPRING, [`${SMTP}_TIMEOUT`]: "5000", [`${SMTP}_CONNECTIONTIMEOUT`]: "-1" }, { timeoutMs: 5000 }],
])("%j names a server", (env, smtp) => {
  expect(readSettings(env).mail).toMatchObject({ transport: "smtp", smtp });
});

test.each<[Env, object]>([
  [{}, { transport: "mailbox" }],
  [{ NODE_ENV: "production" }, { transport: "none" }],
  [{ NODE_ENV: "production", MAIL_TRANSPORT: "mailbox", ...SPRING }, { transport: "mailbox" }],
  [{ MAIL_TRANSPORT: "SES", AWS_REGION: "eu-west-1" }, { ses: { url: "https://email.eu-west-1.amazonaws.com" } }],
  [SPRING, { from: undefined }],
  [{ SPRING_MAIL_HOST: "localhost" }, { from: "haricot@localhost" }],
  [{ ...SPRING, [`${SMTP}_FROM`]: "a@x.test" }, { from: "a@x.test" }],
  [{ ...SPRING, SPRING_MAIL_FROM: "a@x.test", MAIL_FROM: "B, Inc. <b@x.test>" }, { from: '"B, Inc." <b@x.test>' }],
])("%j gives %j", (env, mail) => {
  expect(readSettings(env).mail).toMatchObject(mail);
});

test.each<[Env, RegExp]>([
  [{ SMTP_URL: "mail.test:25" }, /SMTP_URL must look like/],
  [{ SMTP_URL: "smtp://u:p@mail.test?from=a@other.test" }, /SMTP_URL must look like/],
  [{ SMTP_URL: "smtp://u@mail.test" }, /both a user and a password/],
  [{ SMTP_URL: "smtp://mail.test?tls=off" }, /unknown tls/],
  [{ ...SPRING, SPRING_MAIL_PORT: "${PORT}" }, /SPRING_MAIL_PORT must be/],
  [{ MAIL_TRANSPORT: "sendgrid" }, /smtp, ses or mailbox/],
  [{ MAIL_TRANSPORT: "smtp" }, /SMTP_URL is not set/],
  [{ MAIL_TRANSPORT: "ses" }, /Set AWS_REGION/],
  [{ ...SPRING, MAIL_FROM: "Shop" }, /MAIL_FROM must be one address/],
])("%j starts, sends nothing and says why", (env, problem) => {
  const { mail, warnings } = readSettings(env);
  expect(mail).toEqual({ transport: "none", problem: expect.stringMatching(problem) });
  expect(warnings).toEqual([expect.stringMatching(problem)]);
});

test("a missing sender and another tool's PUBLIC_URL are warnings", () => {
  expect(readSettings({ ...SPRING, PUBLIC_URL: "/" })).toMatchObject({
    publicUrl: undefined,
    mail: { transport: "smtp" },
    warnings: [expect.stringContaining("PUBLIC_URL must be"), expect.stringContaining("Set MAIL_FROM")],
  });
});

function load(name: string, text: string, env: Env = {}) {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, name), text);
  return traceSettings(loadEnvironment({ cwd, env, propertiesFile: name === ".env" ? undefined : name }));
}

const PROPERTIES = `spring.datasource.url=jdbc:mysql://u:p@h/shop
  spring.mail.host=mail.test
  spring.mail.username=me@shop.test
  spring.mail.password=\${MAIL_SECRET}
  spring.mail.properties.mail.smtp.connectionTimeout=7000
  spring.mail.properties[mail.smtp.port]=2587`;

test("a properties file is read, and what cannot be read in it stops only the mail", () => {
  const { settings, origins } = load("application.properties", PROPERTIES, { MAIL_SECRET: "p" });
  expect(settings.mail).toMatchObject({ from: "me@shop.test", smtp: { port: 2587, password: "p", timeoutMs: 7000 } });
  expect(origins["mail.smtp.host"]).toBe("spring.mail.host in application.properties");
  expect(load("application.properties", PROPERTIES).settings.warnings).toEqual([
    "No mail can be sent. spring.mail.password in application.properties needs ${MAIL_SECRET}, which is not set.",
  ]);
  expect(load("application.properties", PROPERTIES, { SMTP_URL: "smtp://b.test" }).settings.mail.transport).toBe(
    "smtp",
  );
  expect(load(".env", "set SMTP_URL=smtp://mail.test").settings.warnings).toEqual([expect.stringContaining("Line 1")]);
});

test("an application that has a mailer of its own still finds these in process.env", () => {
  const properties = join(scratchFolder(), "application.properties");
  writeFileSync(properties, `${PROPERTIES}\nMAIL_FROM=own@shop.test\nDB_POOL_SIZE=3`);
  environmentOf({ optsWithGlobals: () => ({ properties }) } as any);
  expect([process.env.MAIL_FROM, process.env.DB_POOL_SIZE]).toEqual(["own@shop.test", undefined]);
});

test("no value stops the start, and no password is shown", () => {
  const password = fc
    .array(fc.constantFrom("Zq9", "12", ..."@:/?#&=%[] ".split("")), { maxLength: 5 })
    .map((all) => `${all.join("")}Zq9`);
  const value = fc.constantFrom("smtp://u:PW@h", "smtps://u:PW@h:0", "smtp:/u:PW@h", "https://u:PW@h", "true", "h", "");
  const names = VARIABLES.filter(isMailVariable);
  fc.assert(
    fc.property(fc.dictionary(fc.constantFrom(...names), value), password, (given, secret) => {
      const filled = Object.entries(given).map(([name, text]) => [
        name,
        name.endsWith("_URL") ? text.replace("PW", secret) : text,
      ]);
      const traced = traceSettings({ ...Object.fromEntries(filled), SPRING_MAIL_PASSWORD: secret });
      expect(JSON.stringify([settingsAsJson(traced), settingsAsRows(traced)])).not.toContain("Zq9");
    }),
    { seed: 19, numRuns: 500 },
  );
});
