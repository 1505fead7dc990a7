import { expect, test } from "@jest/globals";
import fc from "fast-check";
import { html } from "../../engine/index.js";
import { textOfHtml } from "../../engine/mail/html-to-text.js";

const EVIL = `"'><b>&`;
const ESCAPED = "&quot;&#39;&gt;&lt;b&gt;&amp;";

// prettier-ignore
test.each([
  [html`<p>${EVIL}</p>`, `<p>${ESCAPED}</p>`],
  [html`<p title="${EVIL}" lang='${EVIL}'>`, `<p title="${ESCAPED}" lang='${ESCAPED}'>`],
  [html`<ul>${["a", "<"].map((item) => html`<li>${item}</li>`)}</ul>`, "<ul><li>a</li><li>&lt;</li></ul>"],
  [html`${null}${undefined}${false}${0} ${7n} 1 < ${2}`, "0 7 1 < 2"],
  [html`<p title="${html`"${"&"}"`}">`, '<p title="&quot;&amp;&quot;">'],
  [html`${html.raw("<hr>")}`, "<hr>"],
  [html`<a href="${"https://x.test/?a=1&b=2"}">`, '<a href="https://x.test/?a=1&amp;b=2">'],
  [html`<a href="${new URL("https://x.test")}">`, '<a href="https://x.test/">'],
  [html`<A HREF = " ${" JavaScript:alert(1)"}">`, '<A HREF = " about:invalid">'],
  [html`<a href="${"java"}${"script:x"}">`, '<a href="about:invalidscript%3Ax">'],
  [html`<img src="${"data:text/html,x"}">`, '<img src="about:invalid">'],
  [html`<a href="https://x.test/${"a/b?c"}?q=${"1&d=/"}">`, '<a href="https://x.test/a/b%3Fc?q=1%26d%3D%2F">'],
  [html`<a href="mailto:${"a@x.test?bcc=e"}">`, '<a href="mailto:a@x.test%3Fbcc%3De">'],
  [html`<a href="https://x.test${"@evil.test"}">`, '<a href="https://x.test%40evil.test">'],
  [html`<!--[if mso]><v:rect href="${"file:x"}"><![endif]-->`, '<!--[if mso]><v:rect href="about:invalid"><![endif]-->'],
  [html`<p style="color: ${"rgb(1, 2, 3)"}; ${html`top: 0;`}">`, '<p style="color: rgb(1, 2, 3); top: 0;">'],
  [html`<style>${html`a > b`} { content: "\201C"; top: ${1}px }</style>${"<"}`, '<style>a > b { content: "\\201C"; top: 1px }</style>&lt;'],
])("template %# is escaped for its place", (made, expected) => {
  expect(String(made)).toBe(expected);
});

// prettier-ignore
test.each<[() => unknown, RegExp]>([
  [() => html`<p title=${"a"}>`, /only between quotes/],
  [() => html`<p ${"a"}>`, /only between quotes/],
  [() => html`<${"p"}>`, /only between quotes/],
  [() => html`<p onclick="${"a"}">`, /holds code/],
  [() => html`<script>"<b>" + ${"a"}</script>`, /in a script/],
  [() => html`<a href="`, /ends inside a tag/],
  [() => html`<p style="color: ${"red; background: url(x)"}">`, /must be one value/],
  [() => html`<style>p { color: ${"red } a { top: 0"} }</style>`, /must be one value/],
  [() => html`<a href="${html`${"javascript:x"}`}">`, /takes text or a URL/],
  [() => html`${Promise.resolve() as any}`, /await it/],
  [() => html`${JSON.parse('{"toString": "<b>"}')}`, /is an object/],
  [() => html(["<b>"] as any), /is a tag/],
])("template %# cannot be made safe, and is refused", (make, error) => {
  expect(make).toThrow(error);
});

test("no value adds a tag or an attribute, and the text part has it as it was", () => {
  const value = fc
    .array(fc.constantFrom(..."<>\"'&;=/a".split(""), "&amp;", "<!--", "-->", "https:"))
    .map((all) => all.join(""));
  // prettier-ignore
  const page = (text: string) => String(html`<a title='${text}' href="${text}" src="/${text}?${text}"></a><p>${[text]}</p>`);
  fc.assert(
    fc.property(value, (text) => {
      expect(page(text).replace(/[^<>"']/g, "")).toBe(`<''""""><><><>`);
      expect(textOfHtml(String(html`<p>${text}</p>`))).toBe(text);
    }),
    { seed: 19 },
  );
});

test("the text part has what a reader sees", () => {
  const page = `<!doctype html><html><head><title>T</title><style>p > b {}</style></head><body><!-- <p>no</p> -->
    <header><img src="x" alt="Shop"></header><h1>Gr&uuml;&szlig;e &#8364;&#x35; &unknown;</h1>
    <p title="a > b">One
       <b>line</b>, 1 < 2.<br>Two<br><br>Three</p>
    <ul><li>a</li><li><a href="https://x.test/?a&amp;b">b</a>.</li></ul>
    <table><tr><td>Tea</td><td>2.50</td></tr><tr><td><a href="mailto:a@x.test">a@x.test</a></td></tr></table>
    <pre>a\n  b</pre>`;
  expect(textOfHtml(page)).toBe(
    "Shop\n\nGrüße €5 &unknown;\n\nOne line, 1 < 2.\nTwo\n\nThree\n\n- a\n- b <https://x.test/?a&b>.\n\nTea 2.50\na@x.test\n\na\n  b",
  );
});
