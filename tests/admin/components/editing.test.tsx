/** @own-sandbox */
// Answers that a real server seldom gives on cue: lost, late, or refusing one cell of a batch.
import { describe, expect, test } from "@jest/globals";
import { http, HttpResponse } from "msw";
import { at, fireEvent, problem, renderPanel, screen, waitFor, writesTo } from "./render-panel.js";

const SETTLE = "-/writes/settle";
const TELLER = ["TELLER", "USER"];
const common = { price: "1234.50", qty: 3, datemod: "2026-03-01T09:30:00.000Z", ownerId: null, owner: null };
const LAMP = { ...common, id: 1, name: "Lamp", model: "L", version: "v1" };
const DESK = { ...common, id: 2, name: "Desk", model: "D", version: "v2" };

const list = (data: () => object[] = () => [LAMP, DESK]) =>
  http.get(at("items"), () => HttpResponse.json({ data: data(), next: null }));
const lamp = http.get(at("items/1"), () => HttpResponse.json(LAMP));

const click = async (text: string) => fireEvent.click(await screen.findByText(text));
const inputNamed = (label: string) =>
  screen.findByLabelText<HTMLInputElement>(new RegExp(`^${label}\\s*\\*?$`), { selector: "input" });
const type = async (label: string, value: string) => fireEvent.change(await inputNamed(label), { target: { value } });
const messageOn = (element: Element) => document.getElementById(element.getAttribute("aria-describedby")!)?.textContent;

async function typeInCell(label: string, value: string) {
  fireEvent.click(await screen.findByLabelText(`${label}:`));
  await type(label, value);
}

describe("a list", () => {
  test("shows its rows without waiting for the count", async () => {
    renderPanel(
      "/items",
      ["USER"],
      list(),
      http.get(at("items/groups"), () => new Promise<never>(() => {})),
    );
    expect(await screen.findAllByText("1,234.50")).toHaveLength(2);
    expect(screen.queryByText(/^\d+ items$|Edit cells|New item/)).toBeNull();
  });

  test("keeps a cell's typing, and the version that it began on, through a refetch", async () => {
    let rows = [LAMP, DESK];
    renderPanel(
      "/items",
      TELLER,
      list(() => rows),
    );
    const sent = writesTo("batch", HttpResponse.json({ results: [] }));
    await click("Edit cells");
    await typeInCell("Quantity of Lamp L", "8");
    rows = [
      { ...LAMP, qty: 50, version: "later" },
      { ...DESK, qty: 77 },
    ];
    fireEvent(window, new window.Event("visibilitychange"));
    await screen.findByText("77");
    expect((await inputNamed("Quantity of Lamp L")).value).toBe("8");
    await click("Save");
    await screen.findByText("Saved 1 item.");
    expect(sent[0]!.body.operations).toEqual([
      { op: "update", resource: "items", id: 1, version: "v1", data: { qty: 8 } },
    ]);
  });

  test("puts a refusal on its cell, and one about the whole row under the table", async () => {
    renderPanel("/items", TELLER, list());
    writesTo(
      "batch",
      problem(422, "VALIDATION_FAILED", { "operations.1.model": "Is withdrawn.", "operations.0": "Is on loan." }),
    );
    await click("Edit cells");
    await typeInCell("Quantity of Lamp L", "8");
    await typeInCell("Model of Desk D", "E");
    await click("Save");
    expect((await screen.findByText("Is on loan.")).textContent).toBe("Lamp L. Is on loan.");
    const cell = screen.getByLabelText("Model of Desk D, changed:");
    expect([cell.lastChild!.textContent, messageOn(cell)]).toEqual(["E", "Is withdrawn."]);
    await click("Discard this row");
    await screen.findByText("1 unsaved change in 1 item");
  });
});

describe("a form", () => {
  test("sends a write again with its key, also after the user has stopped waiting and the server cannot say", async () => {
    renderPanel("/items/1/edit", TELLER, lamp);
    const lost = Array.from({ length: 50 }, () => HttpResponse.error());
    const first = writesTo("items/1", ...lost);
    // As release 0.1.0 does.
    writesTo(SETTLE, problem(404, "NOT_FOUND"));
    await type("Quantity", "4");
    await click("Save");
    await click("Stop waiting");
    await screen.findByText(/^It may have been saved, and the server cannot say/);
    expect((await inputNamed("Quantity")).value).toBe("4");

    const second = writesTo("items/1", HttpResponse.html("Timed out", { status: 504 }), HttpResponse.json(LAMP));
    await click("Save");
    await screen.findByText("Saved “Lamp L”.");
    const write = { body: { qty: 4 }, key: first[0]!.key, version: '"v1"' };
    expect([write.key, ...second]).toEqual([expect.stringMatching(/^[\da-f]{32}$/), write, write]);
  });

  test.each([
    { responses: [500], settled: { outcome: "saved", status: 200, body: LAMP }, says: "Saved “Lamp L”." },
    { responses: [504, 403], settled: { outcome: "saved", status: 200, body: LAMP }, says: "Saved “Lamp L”." },
    { responses: [500], settled: { outcome: "notSaved" }, says: "Refused as INTERNAL." },
  ])("after $responses, goes by what the server has stored: $says", async ({ responses, settled, says }) => {
    renderPanel("/items/1/edit", TELLER, lamp);
    const errors = { 500: problem(500, "INTERNAL"), 403: problem(403, "FORBIDDEN"), 504: HttpResponse.error() };
    const sent = writesTo("items/1", ...responses.map((status) => errors[status as 500]));
    const asked = writesTo(SETTLE, HttpResponse.json(settled));
    await type("Quantity", "4");
    await click("Save");
    await screen.findByText(says);
    expect(asked.map(({ body }) => body)).toEqual([{ key: sent[0]!.key }]);
  });

  test("does not send a stored write whose key the server may have forgotten", async () => {
    const request = { path: "items/1", options: { method: "PATCH", body: { qty: 4 } } };
    const madeAt = Date.now() - 25 * 3_600_000;
    const write = { key: "k", form: "", label: "Your order", tab: "", state: "sending", after: [], madeAt, request };
    localStorage.setItem("haricot.write/1/k", JSON.stringify(write));
    renderPanel("/items/1/edit", TELLER, lamp);
    const sent = writesTo("items/1");
    writesTo(SETTLE, HttpResponse.json({ outcome: "notSaved" }));
    await screen.findByText(/^Your order may have been saved, and the server cannot say/);
    expect(sent).toEqual([]);
  });

  test("gives other values another key, and puts a message that fits no input on the form", async () => {
    renderPanel("/items/1/edit", TELLER, lamp);
    const sent = writesTo(
      "items/1",
      problem(422, "VALIDATION_FAILED", { owner: "Is away.", "": "Stocktaking is under way." }),
      HttpResponse.json(LAMP),
    );
    await type("Quantity", "4");
    await click("Save");
    await screen.findByText("Stocktaking is under way.");
    expect(messageOn(await inputNamed("Owner"))).toBe("Is away.");
    await type("Quantity", "5");
    await click("Save");
    await waitFor(() => expect(new Set(sent.map(({ key }) => key)).size).toBe(2));
  });

  test("says Saved only once the server has agreed, and sends a doubled submit once", async () => {
    renderPanel("/items/1/edit", TELLER, lamp);
    let agree!: (response: Response) => void;
    const sent = writesTo("items/1", new Promise((resolve) => (agree = resolve)));
    await type("Quantity", "4");
    for (let n = 0; n < 2; n++) fireEvent.submit(document.querySelector("form")!);
    await waitFor(() => expect(sent).toHaveLength(1));
    expect(screen.queryByText(/^Saved/)).toBeNull();
    agree(HttpResponse.json(LAMP));
    await screen.findByText("Saved “Lamp L”.");
    expect(sent).toHaveLength(1);
  });
});
