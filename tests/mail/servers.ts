import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import type { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { afterEach } from "@jest/globals";
import PostalMime from "postal-mime";
import { SMTPServer, type SMTPServerOptions } from "smtp-server";
import { readSettings } from "../../engine/config/read-settings.js";
import type { Runtime } from "../../engine/http/runtime.js";
import { createRuntime, type RuntimeParts } from "../../engine/runtime.js";
import { makeCertificates } from "../drivers/certificates.js";
import { scratchFolder } from "../host/process.js";

const stops: (() => unknown)[] = [];
afterEach(() => Promise.all(stops.splice(0).map((stop) => stop())));

/** Another instance on the same database, with other settings for mail. */
export function instance(
  { runtime }: { runtime: Runtime },
  env: Record<string, string>,
  parts?: Partial<RuntimeParts>,
) {
  const { app, db, log, settings } = runtime;
  const { mail, publicUrl, onLambda } = readSettings({ DATABASE_URL: "postgres://unused@127.0.0.1/unused", ...env });
  return { runtime: createRuntime({ app, db, log, settings: { ...settings, mail, publicUrl, onLambda }, ...parts }) };
}

let folder: string | undefined;
export function certificateFile(name: string): string {
  if (!folder) makeCertificates((folder = scratchFolder()));
  return join(folder, name);
}

export const certificate = (name = "by-address") => ({
  key: readFileSync(certificateFile(`${name}.key`)),
  cert: readFileSync(certificateFile(`${name}.pem`)),
});

const whenRead = (stream: Readable, use: (bytes: Buffer) => void) => void buffer(stream).then(use);

export const refusal = (responseCode: number, message: string) => Object.assign(new Error(message), { responseCode });

/** A real SMTP server until the test ends. It offers STARTTLS only if it is given a certificate. */
export async function startSmtp(options: SMTPServerOptions = {}) {
  const received: { from: string; to: string[]; secure: boolean; raw: Buffer }[] = [];
  const signIns: { username?: string; password?: string; secure: boolean }[] = [];
  const server = new SMTPServer({
    authOptional: true,
    allowInsecureAuth: true,
    disableReverseLookup: true,
    closeTimeout: 1,
    disabledCommands: options.key ? [] : ["STARTTLS"],
    onAuth({ username, password }, { secure }, done) {
      signIns.push({ username, password, secure });
      done(null, { user: username });
    },
    onData: (stream, { envelope, secure }, done) =>
      whenRead(stream, (raw) => {
        const to = envelope.rcptTo.map(({ address }) => address);
        received.push({ from: (envelope.mailFrom as any).address, to, secure, raw });
        done();
      }),
    ...options,
  });
  // A client that distrusts the certificate hangs up.
  server.on("error", () => {});
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  const stop = () => new Promise<void>((resolve) => server.close(resolve));
  stops.push(stop);
  const { port } = server.server.address() as AddressInfo;
  return { port, host: `127.0.0.1:${port}`, received, signIns, stop, parsed: (at = 0) => parse(received[at]!.raw) };
}

export const parse = (raw: Buffer) => PostalMime.parse(raw);

/** Stands in for one call to AWS, by default SES v2's SendEmail. It gives each of `failures` once, and then `result`. */
export async function startAws(
  failures: [status: number, type: string, message: string][],
  result: object = { MessageId: "0100-abc" },
) {
  const requests: { method?: string; url?: string; headers: any; body: any }[] = [];
  const server = createServer((request, response) =>
    whenRead(request, (bytes) => {
      const { method, url, headers } = request;
      requests.push({ method, url, headers, body: JSON.parse(bytes.toString()) });
      const [status, type, message] = failures.shift() ?? [200];
      response.writeHead(status, {
        "content-type": "application/json",
        ...(type && { "x-amzn-ErrorType": `${type}:` }),
      });
      response.end(JSON.stringify(type ? { message } : result));
    }),
  );
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  stops.push(() => (server.closeAllConnections(), server.close()));
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, requests };
}
