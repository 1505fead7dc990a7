import { beforeEach, expect, test } from "@jest/globals";
import { html, type MailMessage } from "../../engine/index.js";
import { Worker } from "../../engine/jobs/worker.js";
import { useApi } from "../support/api.js";
import { describeOnOneDriver, TARGETS } from "../support/databases.js";
import { contextOf, jobRows, runJobs } from "../support/jobs.js";
import { LEVEL } from "../support/level.js";
import { certificate, certificateFile, instance, parse, refusal, startAws, startSmtp } from "./servers.js";

const MINUTE = 60_000;
const MAIL_FROM = "Shop <office@shop.test>";
const AWS_KEYS = { AWS_ACCESS_KEY_ID: "AKID", AWS_SECRET_ACCESS_KEY: "s3cret" };
const HELLO = { to: "ada@example.test", subject: "Hello", text: "The code is 4711-body." };

describeOnOneDriver(TARGETS, "mail that leaves", (target) => {
  const api = useApi(target);
  beforeEach(() => api.run("delete from haricot_job"));

  /** Queues a message and makes the first attempt. */
  async function send(env: Record<string, string>, message: MailMessage = HELLO) {
    const sender = instance(api, { MAIL_FROM, ...env });
    await contextOf(sender).mail.send(message);
    await runJobs(sender);
    return { sender, job: await onlyJob() };
  }

  async function onlyJob() {
    const [job, ...others] = await jobRows(api);
    expect(others).toEqual([]);
    expect(`${job!.error} ${api.logged.join("")}`).not.toMatch(/s3cret|4711-body/);
    return job!;
  }

  const retryByHand = async () =>
    expect((await api.admin.post(`/api/-/jobs/${(await onlyJob()).id}/retry`)).status).toBe(200);

  test("arrives whole over STARTTLS, with a password, and blind copies are in no header", async () => {
    const smtp = await startSmtp({ ...certificate(), authOptional: false, allowInsecureAuth: false });
    const bytes = Uint8Array.from({ length: 256 }, (_, at) => at);
    const { job } = await send(
      { SMTP_URL: `smtp://shop:s3cret%2F@${smtp.host}`, SMTP_CA_FILE: certificateFile("ours.pem") },
      {
        to: [{ name: "Müller, Zoë", address: "zoe@example.test" }, "Ada <ada@example.test>"],
        cc: "ada@example.test",
        bcc: "blind@example.test",
        replyTo: "help@shop.test",
        subject: "Rechnung № 7 🧾",
        html: html`<p>Dear ${"<Zoë>"}, <a href="${"https://shop.test/pay?a=1&b=2"}">pay</a></p>
          <img src="cid:logo" />`,
        headers: { "List-Unsubscribe": "<https://shop.test/leave>" },
        attachments: [
          { filename: "Rechnung №7.pdf", content: bytes.subarray(1) },
          { filename: "logo.png", content: bytes, cid: "logo" },
          { filename: "note", content: "/etc/hostname", contentType: "text/plain" },
        ],
      },
    );
    expect(job).toMatchObject({ name: "haricot.mail", state: "done", payload: null });
    expect(smtp.signIns).toEqual([{ username: "shop", password: "s3cret/", secure: true }]);
    expect(smtp.received).toMatchObject([
      { from: "office@shop.test", to: ["zoe@example.test", "ada@example.test", "blind@example.test"], secure: true },
    ]);
    expect(smtp.received[0]!.raw.toString()).not.toContain("blind@");
    const mail = await smtp.parsed();
    expect(mail).toMatchObject({
      from: { name: "Shop", address: "office@shop.test" },
      to: [{ name: "Müller, Zoë", address: "zoe@example.test" }, { name: "Ada" }],
      replyTo: [{ address: "help@shop.test" }],
      subject: "Rechnung № 7 🧾",
      messageId: expect.stringMatching(/^<[\da-f-]{36}@shop\.test>$/),
    });
    expect(mail.headers).toContainEqual(expect.objectContaining({ value: "<https://shop.test/leave>" }));
    expect(mail.text!.trim()).toBe("Dear <Zoë>, pay <https://shop.test/pay?a=1&b=2>");
    expect(mail.html).toContain("Dear &lt;Zoë&gt;");
    expect(
      mail.attachments.map((file) => [file.filename, file.mimeType, file.contentId, Buffer.from(file.content as any)]),
    ).toEqual([
      ["logo.png", "image/png", "<logo>", Buffer.from(bytes)],
      ["Rechnung №7.pdf", "application/pdf", undefined, Buffer.from(bytes.subarray(1))],
      ["note", "text/plain", undefined, Buffer.from("/etc/hostname")],
    ]);
  });

  test("Spring's variables alone send it, from the user's own address", async () => {
    const smtp = await startSmtp({ ...certificate(), secure: true });
    await send({
      MAIL_FROM: "",
      SPRING_MAIL_HOST: "127.0.0.1",
      SPRING_MAIL_PORT: String(smtp.port),
      SPRING_MAIL_PROTOCOL: "smtps",
      SPRING_MAIL_USERNAME: "me@shop.test",
      SPRING_MAIL_PASSWORD: "s3cret",
      SMTP_CA_FILE: certificateFile("ours.pem"),
    });
    expect(smtp.received).toMatchObject([{ from: "me@shop.test", secure: true }]);
  });

  (LEVEL === "release" ? test : test.skip)("the credentials can come from Secrets Manager", async () => {
    const SecretString = JSON.stringify({ username: "rotated", password: "s3cret" });
    const [smtp, secrets] = await Promise.all([startSmtp(), startAws([], { SecretString })]);
    Object.assign(process.env, AWS_KEYS, { AWS_ENDPOINT_URL_SECRETS_MANAGER: secrets.url });
    const arn = "arn:aws:secretsmanager:eu-west-1:123456789012:secret:smtp";
    await send({ SMTP_URL: `smtp://shop@${smtp.host}`, SMTP_PASSWORD_SECRET_ARN: arn });
    expect(secrets.requests).toMatchObject([{ body: { SecretId: arn } }]);
    expect(smtp.signIns).toMatchObject([{ username: "rotated", password: "s3cret" }]);
  });

  test("a server on this machine needs no sender and no valid certificate, unless an authority is named", async () => {
    const smtp = await startSmtp(certificate("by-name"));
    const env = { SMTP_URL: `smtp://${smtp.host}`, MAIL_FROM: "" };
    const { job } = await send({ ...env, SMTP_CA_FILE: certificateFile("theirs.pem") });
    expect(job.error).toMatch(/is not trusted/);
    await runJobs(instance(api, { ...env, SMTP_URL: `${env.SMTP_URL}?tls=require` }), { aheadMs: MINUTE });
    expect(smtp.received).toEqual([]);
    await runJobs(instance(api, env), { aheadMs: 10 * MINUTE });
    expect(smtp.received).toMatchObject([{ from: "haricot@localhost", secure: true }]);
  });

  test("in production, with no sender it waits as a failed job, and goes once there is one", async () => {
    const smtp = await startSmtp();
    const { job } = await send({ SMTP_URL: `smtp://${smtp.host}`, MAIL_FROM: "", NODE_ENV: "production" });
    expect(job).toMatchObject({ state: "failed", error: expect.stringContaining("Set MAIL_FROM") });
    await retryByHand();
    await runJobs(instance(api, { SMTP_URL: `smtp://${smtp.host}`, MAIL_FROM }));
    expect(smtp.received).toMatchObject([{ from: "office@shop.test" }]);
  });

  test.each([
    ["another authority's certificate", "by-address", "theirs.pem", /is not trusted.*SMTP_CA_FILE/],
    ["another host's certificate", "by-name", "ours.pem", /is not trusted/],
    ["no STARTTLS", undefined, "ours.pem", /does not encrypt.*tls=disable/],
  ])("a server with %s gets no password", async (_name, own, authority, error) => {
    const smtp = await startSmtp(own ? certificate(own) : {});
    const { job } = await send({
      SMTP_URL: `smtp://shop:s3cret@${smtp.host}?tls=require`,
      SMTP_CA_FILE: certificateFile(authority),
    });
    expect(job.error).toMatch(error);
    expect([smtp.signIns, smtp.received]).toEqual([[], []]);
  });

  test.each([
    ["onAuth", 535, "failed", /refused the user name or password \(535.*SMTP_URL/],
    ["onAuth", 454, "waiting", /454/],
    ["onMailFrom", 553, "failed", /refused the sender.*Check MAIL_FROM/],
    ["onRcptTo", 550, "failed", /^The mail server refused ada@example.test \(550/],
    ["onData", 554, "failed", /refused the mail \(554/],
    ["onData", 451, "waiting", /refused the mail \(451/],
  ])("%s with %d leaves the job %s", async (hook, code, state, error) => {
    const quoted = { onAuth: "s3cret", onData: HELLO.text }[hook] ?? "";
    const smtp = await startSmtp({
      [hook]: async (given: any, _session: any, done: any) => {
        await given.toArray?.();
        done(refusal(code, `No. ${quoted}`));
      },
    });
    const { job } = await send({ SMTP_URL: `smtp://shop:s3cret@${smtp.host}` });
    expect(job).toMatchObject({ state, attempts: 1, error: expect.stringMatching(error) });
  });

  test("each recipient gets it once, under one Message-ID, however they are refused", async () => {
    const codes: Record<string, number | undefined> = { "busy@example.test": 452, "gone@example.test": 550 };
    const smtp = await startSmtp({
      onRcptTo: ({ address }, _session, done) => done(codes[address] ? refusal(codes[address], "Not now") : undefined),
    });
    const to = ["ada@example.test", ...Object.keys(codes)];
    const { sender, job } = await send({ SMTP_URL: `smtp://${smtp.host}` }, { ...HELLO, to });
    expect(job).toMatchObject({ state: "waiting", error: expect.stringMatching(/busy@.*452.*gone@.*550/) });

    codes["busy@example.test"] = undefined;
    await runJobs(sender, { aheadMs: MINUTE });
    expect(await onlyJob()).toMatchObject({
      state: "failed",
      error: expect.stringMatching(/^The other recipients have the mail.* refused gone@example.test \(550[^,]*$/),
    });

    codes["gone@example.test"] = undefined;
    await retryByHand();
    await runJobs(sender);
    expect(smtp.received.map((mail) => mail.to)).toEqual(to.map((one) => [one]));
    expect(new Set(await Promise.all(to.map(async (_, at) => (await smtp.parsed(at)).messageId))).size).toBe(1);
    expect((await onlyJob()).state).toBe("done");
  });

  test("a server that is silent, or gone, is tried again", async () => {
    const smtp = await startSmtp({ onConnect() {} });
    const { sender, job } = await send({ SMTP_URL: `smtp://${smtp.host}?timeout=0.1` });
    expect(job).toMatchObject({ state: "waiting", error: expect.stringContaining("did not respond within 0.1 s") });
    await smtp.stop();
    await runJobs(sender, { aheadMs: MINUTE });
    expect(await onlyJob()).toMatchObject({ state: "waiting", attempts: 2 });
  });

  test("stopping the worker hangs up on a server that hangs", async () => {
    let [reached, closed] = [() => {}, () => {}];
    const hanging = new Promise<void>((resolve) => (reached = resolve));
    const hungUp = new Promise<void>((resolve) => (closed = resolve));
    const smtp = await startSmtp({ onRcptTo: () => reached(), onClose: () => closed() });
    const sender = instance(api, { MAIL_FROM, SMTP_URL: `smtp://${smtp.host}?timeout=600` });
    await contextOf(sender).mail.send(HELLO);
    const worker = new Worker(sender.runtime);
    void worker.work();
    await hanging;
    await Promise.all([worker.stop(0), hungUp]);
    expect(await onlyJob()).toMatchObject({ state: "waiting", failures: 0 });
  });

  async function sendBySes(failures: Parameters<typeof startAws>[0], message?: MailMessage) {
    Object.assign(process.env, AWS_KEYS);
    const ses = await startAws(failures);
    const env = { MAIL_TRANSPORT: "ses", AWS_REGION: "eu-west-1", AWS_ENDPOINT_URL_SESV2: ses.url };
    return { ...ses, ...(await send(env, message)) };
  }

  test("SES is given signed raw mail, and is asked again after throttling", async () => {
    const { requests, sender, job } = await sendBySes([[429, "TooManyRequestsException", "Maximum rate exceeded"]], {
      ...HELLO,
      bcc: "blind@example.test",
    });
    expect([job.state, requests.length]).toEqual(["waiting", 1]);
    await runJobs(sender, { aheadMs: MINUTE });
    expect((await onlyJob()).state).toBe("done");
    expect(requests[1]).toMatchObject({
      method: "POST",
      url: "/v2/email/outbound-emails",
      headers: { authorization: expect.stringMatching(/Credential=AKID\/\d{8}\/eu-west-1\/ses\/aws4_request/) },
      body: { Destination: { ToAddresses: ["ada@example.test", "blind@example.test"] } },
    });
    const [first, second] = await Promise.all(
      requests.map(({ body }) => parse(Buffer.from(body.Content.Raw.Data, "base64"))),
    );
    expect(second).toMatchObject({ from: { name: "Shop" }, subject: "Hello", messageId: first!.messageId });
    expect(second!.bcc).toBeUndefined();
  });

  test.each([
    [400, "MessageRejected", "Email address is not verified.", "failed", /not verified.*sandbox/],
    [403, "InvalidSignatureException", "x-amz-security-token:s3cret", "failed", /InvalidSignature/],
    [400, "SendingPausedException", "Paused", "waiting", /Paused/],
    [503, "ServiceUnavailable", "Later", "waiting", /Later/],
  ])("SES's %d %s", async (status, type, message, state, error) => {
    const { job } = await sendBySes([[status, type, message]]);
    expect(job).toMatchObject({ state, error: expect.stringMatching(error) });
  });

  test.each<Record<string, string>>([
    { NODE_ENV: "production" },
    { AWS_LAMBDA_FUNCTION_NAME: "api" },
    { SMTP_URL: "odd" },
  ])("with %j it fails, names the fix, and is kept", async (env) => {
    const { job } = await send(env);
    expect(job).toMatchObject({ state: "failed", error: expect.stringContaining("SMTP_URL") });
    expect(job.payload).toContain(HELLO.text);
    expect((await api.admin.get(`/api/-/jobs/${job.id}`)).text).not.toContain(HELLO.text);
  });
});
