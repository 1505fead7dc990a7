import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "@jest/globals";
import { buildCustomPanel } from "../../infra/bundle/custom-panel.js";
import { ROOT, scratchFolder } from "../host/process.js";
import { describeInBrowser } from "../support/browser-suite.js";
import { button, expectError, heading, input, link, see, useBrowser } from "./browser.js";
import { faultyLine } from "./faulty-line.js";

/** A folder with nothing installed. */
function projectOf(files: Record<string, string>): string {
  const folder = scratchFolder();
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, "panel", name)), { recursive: true });
    writeFileSync(join(folder, "panel", name), text);
  }
  return folder;
}

const MANUAL = /```tsx\n(.*?)```/s.exec(readFileSync(join(ROOT, "docs/custom-pages.md"), "utf8"))![1]!;
const INDEX = `
  import TextField from "@mui/material/TextField";
  import { useState } from "react";
  import { definePanel, InvalidValue, useWrite } from "haricot/panel";
  import manual from "./manual.js";
  import "./own.css";

  const inCents = {
    Input: ({ member, draft, onChange, error, inputRef }) => (
      <TextField className="own" label={member.label} value={draft} onChange={({ target }) => onChange(target.value)}
        error={error !== undefined} helperText={error} inputRef={inputRef} />
    ),
    toDraft: (value) => value.replace(".", ""),
    fromDraft(draft) {
      if (!/^\\d{3,}$/.test(draft)) throw new InvalidValue("Give whole cents.");
      return draft.replace(/..$/, ".$&");
    },
  };
  const Faulty = () => { throw new Error("A slip of its own."); };
  // Uses no more of useWrite than release 0.1.0 had, and so keeps what it has sent in its input.
  function Note() {
    const { write } = useWrite();
    const [[text, said], set] = useState(["first note", ""]);
    const send = () => write("comments", { method: "POST", body: { text } }).then(
      ({ id }) => set([text, "Stored as " + id]), (error) => set([text, error.message]));
    return <><input aria-label="Note" value={text} onChange={({ target }) => set([target.value, ""])} />
      <button onClick={send}>Send</button><p>{said}</p></>;
  }

  export default definePanel({
    pages: [...manual.pages, { path: "note", Component: Note }, { path: "faulty", Component: Faulty }],
    views: manual.views,
    widgets: { ...manual.widgets, "items.price": inCents, "items.colour": {} },
  });`;

describeInBrowser("an application's own panel code", () => {
  const project = projectOf({ "index.tsx": INDEX, "manual.tsx": MANUAL, "own.css": ".own { order: 7 }" });
  const { open, api, allow, expectRefusals } = useBrowser(undefined, {}, project);

  test("the manual's example adds a page, wraps a view and replaces a widget", async () => {
    await api("PATCH", "items/1", { name: "A last lamp", qty: 0 });
    const page = await open("/admin/books/1/show", { as: "user" });
    await see(page, "Book 1 is on offer.");
    await see(page, "Description");
    await link(page, "Sold out").click();
    await see(page, "A last lamp");
    await link(page, "Items").click();
    await see(page, "0 left");
    expect(await page.getByRole("alert").count()).toBe(0);
  });

  test("its input serves the form and the grid, and an administrator hears of a misspelt field", async () => {
    const page = await open("/admin/items/1/edit");
    await see(page, "A widget names “items.colour”, which is no field.");
    await input(page, "Price").fill("1.5");
    await expectError(input(page, "Price"), "Give whole cents.");
    expect(await page.evaluate("getComputedStyle(document.querySelector('.own')).order")).toBe("7");
    await input(page, "Price").fill("150");
    await button(page, "Save").click();
    await see(page, /^1\.50$/);

    await link(page.getByRole("main"), "Items").click();
    await button(page, "Edit cells").click();
    await page
      .getByRole("button", { name: /^Price of/ })
      .first()
      .click();
    await page.keyboard.type("275");
    await button(page, "Save").click();
    await see(page, "Saved 1 item.");
    expect((await api("GET", "items/1")).price).toBe("2.75");
  });

  test("a page that hands over no draft saves once too, and is told of a changed version", async () => {
    expectRefusals("ERR_CONNECTION_RESET");
    const page = await open("/admin/note", { as: "user" });
    page.on("dialog", (dialog) => void dialog.accept());
    const line = await faultyLine(page.context(), "responses lost");
    await button(page, "Send").click();
    await see(page, "may have been saved");
    await page.reload();
    await line.mend();
    await see(page, /was saved\.$/);
    await button(page, "Send").click();
    await see(page, /^Stored as \d+/);

    const again = await faultyLine(page.context(), "responses lost");
    await input(page, "Note").fill("second note");
    await button(page, "Send").click();
    await button(page, "Stop waiting").click();
    await input(page, "Note").fill("second note, corrected");
    await button(page, "Send").click();
    await again.mend();
    await see(page, "This one has not been sent");
    expect((await api("GET", "comments?q=note")).data).toMatchObject([{ text: "first note" }, { text: "second note" }]);
  });

  test("the panel outlives a page that fails, and code that does not load", async () => {
    allow(/A slip of its own/);
    expectRefusals("ERR_FAILED");
    const page = await open("/admin/faulty", { as: "user" });
    await see(page, "A slip of its own.");
    await link(page, "Books").click();
    await see(page, "30 books");
    await page.route("**/custom-*.js", (route) => route.abort());
    await page.reload();
    await see(page, "The custom pages could not be loaded.");
    await heading(page, "Books");
  });
});

describe("compiling panel code", () => {
  test.each([
    ['import { Text } from "haricot"; export default Text;', /cannot import "haricot"\. Use "haricot\/panel"/],
    ["export const pages = [];", /must end with: export default definePanel/],
    ["export default <div>;", /panel\/index\.tsx:1/],
  ])("refuses %s", async (source, message) => {
    await expect(buildCustomPanel(projectOf({ "index.tsx": source }))).rejects.toThrow(message);
  });
});
