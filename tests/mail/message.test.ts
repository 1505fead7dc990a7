import { expect, test } from "@jest/globals";
import fc from "fast-check";
import { formatAddress, oneLine, parseNamedAddress } from "../../engine/config/mail-address.js";
import { checkMessage } from "../../engine/mail/check-message.js";
import { compose } from "../../engine/mail/transports/compose.js";
import { MAIL_LIMITS } from "../../engine/model/mail-limits.js";
import { siteLink } from "../../engine/records/services/site-link.js";
import { parse } from "./servers.js";

const SOUND = { to: "ada@example.test", subject: "Hello", text: "Hello" };
const many = (count: number, name: string) => Array.from({ length: count }, (_, at) => `${name}${at}@example.test`);
const attaching = (more: object) => ({ attachments: [{ filename: "a.txt", content: "a", ...more }] });

test.each<[object, RegExp]>([
  [{ to: "a@x.test, b@y.test" }, /to must be one email address/],
  [{ to: "a@x.test, B <b@y.test>" }, /to must be one/],
  [{ to: "team: a@x.test;" }, /to must be one/],
  [{ to: '"a@x.test"@y.test' }, /to must be one/],
  [{ to: "=?utf-8?q?a=40x.test=3e?=@y.test" }, /to must be one/],
  [{ to: "a@x.test\r\nBcc: b@y.test" }, /to must be one/],
  [{ cc: ["a@x.test", { address: "B <b@y.test>" }] }, /cc\[1\] must be one/],
  [{ from: "" }, /from must be one/],
  [{ to: { email: "a@x.test" } }, /to is no address/],
  [{ to: [] }, /no recipient/],
  [{ to: many(30, "a"), bcc: many(21, "b") }, /at most 50 addresses/],
  [{ subject: undefined }, /needs a subject/],
  [{ subject: "x".repeat(2001) }, /subject has more than 2000 characters/],
  [{ text: undefined }, /needs text or html/],
  [{ text: { path: "note.txt" } }, /"text". It must be text/],
  [{ html: { href: "http://127.0.0.1:1/" } }, /"html". It must be html`/],
  [{ replyto: "a@x.test" }, /no option "replyto".*replyTo/],
  [attaching({ path: "note.txt" }), /attachments\[0\] has no option "path"/],
  [attaching({ content: { path: "note.txt" } }), /must be text or a Uint8Array/],
  [attaching({ content: undefined }), /needs a filename and a content/],
  [attaching({ cid: "a>\r\nX: y" }), /"cid"/],
  [attaching({ content: new Uint8Array(MAIL_LIMITS.bytes) }), /at most 10 MiB/],
  [{ headers: { BCC: "a@x.test" } }, /writes itself/],
  [{ headers: { "X-A: b\r\nX-C": "d" } }, /letters, digits and dashes/],
])("bad message %# is refused", (change, error) => {
  expect(() => checkMessage({ ...SOUND, ...change })).toThrow(error);
});

test("addresses are read as people write them", () => {
  const to = [" o'neil+x@Example.TEST ", '"Doe, \\"J\\"" <j@x.test>', "Doe, J <j@x.test>", "zoë@bücher.test"];
  expect(checkMessage({ ...SOUND, to, cc: { name: null, address: "root@localhost" }, bcc: null })).toMatchObject({
    to: [{ name: "" }, { name: 'Doe, "J"' }, { name: "Doe, J" }, { name: "" }],
    recipients: ["o'neil+x@example.test", "j@x.test", "zoë@xn--bcher-kva.test", "root@localhost"],
  });
});

const PIECES = [
  "\r\n",
  "\n",
  "\r",
  "\r\n\r\n",
  "\0",
  "\u0085",
  "\u2028",
  " ",
  "Bcc: eve@evil.test",
  "X-Evil: 1",
  "é",
  "\ud800",
];
const SYNTAX = ["eve@evil.test", "=?utf-8?q?=0D=0AX-Evil:_1?=", "; boundary=b", "multipart/mixed", "x".repeat(90)];
const hostile = fc
  .array(fc.constantFrom(...PIECES, ...SYNTAX, ...'"<>,;:()\\@'.split("")), { maxLength: 7 })
  .map((pieces) => pieces.join(""));

test("no text adds a header, a recipient or a part", async () => {
  const texts = fc.record({
    name: hostile,
    subject: hostile,
    file: hostile,
    type: hostile,
    header: hostile,
    text: hostile,
  });
  await fc.assert(
    fc.asyncProperty(texts, async ({ name, subject, file, type, header, text }) => {
      const named = { name, address: "ada@example.test" };
      const checked = checkMessage({
        from: named,
        to: named,
        subject: `S${subject}`,
        text: `T${text}`,
        headers: { "X-Note": `N${header}` },
        attachments: [{ filename: file, contentType: `text/plain${type}`, content: text }],
      });
      const raw = await compose({ ...checked, messageId: "<1@shop.test>", date: 0 } as any);
      const mail = await parse(raw);
      expect(
        mail.headers
          .map(({ key }) => key)
          .toSorted()
          .join(" "),
      ).toBe("content-type date from message-id mime-version subject to x-note");
      expect([mail.from, ...mail.to!].map((one) => one!.address)).toEqual([named.address, named.address]);
      expect(mail.subject).not.toMatch(/[\r\n]/);
      expect(mail.attachments).toHaveLength(1);
      const [partHeaders] = raw
        .toString()
        .split(/^--.*\r\n/m)
        .at(-2)!
        .split("\r\n\r\n");
      expect(partHeaders!.match(/^\S[^:]*/gm)).toEqual([
        "Content-Type",
        "Content-Transfer-Encoding",
        "Content-Disposition",
      ]);
    }),
    { seed: 19, numRuns: 200 },
  );
});

test("a text that passes for an address is one mailbox, and the envelope's", async () => {
  const around = fc.oneof(fc.constant(""), hostile);
  const written = fc.tuple(around, fc.constantFrom("a@x.test", "<a@x.test>"), around).map((parts) => parts.join(""));
  await fc.assert(
    fc.asyncProperty(written, async (to) => {
      fc.pre(parseNamedAddress(to) !== undefined);
      const checked = checkMessage({ ...SOUND, from: SOUND.to, to });
      const mail = await parse(await compose({ ...checked, messageId: "<1@shop.test>", date: 0 } as any));
      expect(checked.recipients).toHaveLength(1);
      expect(mail.to!.map(({ address }) => address)).toEqual(checked.recipients);
    }),
    { seed: 19, numRuns: 100 },
  );
});

test("any name is read back from its address", () => {
  fc.assert(
    fc.property(hostile, (text) => {
      const named = { name: oneLine(text), address: "a@x.test" };
      expect(parseNamedAddress(formatAddress(named))).toEqual(named);
    }),
    { seed: 19 },
  );
});

test("a link stays on the site, and needs PUBLIC_URL", () => {
  expect(siteLink("https://shop.test", "reset", { token: "a+b&c" })).toBe("https://shop.test/reset?token=a%2Bb%26c");
  for (const path of ["//evil.test", "@evil.test", "\\\\evil.test", "https://evil.test"])
    expect(new URL(siteLink("https://shop.test", path)).host).toBe("shop.test");
  expect(() => siteLink(undefined, "/")).toThrow("Set PUBLIC_URL");
});
