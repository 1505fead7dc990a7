import { beforeAll, describe, expect, test } from "@jest/globals";
import { Item } from "../../schema/item.js";
import { Order } from "../../schema/order.js";
import { useApi } from "../support/api.js";
import { describeOn, TARGETS } from "../support/databases.js";

const PLACE = `mutation($lines: [CartLine!]!, $currency: String, $expectedTotal: String) {
  placeOrder(lines: $lines, currency: $currency, expectedTotal: $expectedTotal) { id total currency customer { username } lines { qty unitPrice amount } } }`;

const WAYS = [
  {
    api: "REST",
    async place(client: any, cart: object, headers?: object) {
      const { body } = await client.post("/api/orders/place", cart, headers);
      return body.code ? { code: body.code, message: body.detail, errors: body.errors } : body;
    },
  },
  {
    api: "GraphQL",
    async place(client: any, cart: object, headers?: object) {
      const { data, errors } = await client.graphql(PLACE, cart, headers);
      return errors ? { ...errors[0].extensions, message: errors[0].message } : data.placeOrder;
    },
  },
];

describeOn(TARGETS, "the shop", (target) => {
  const api = useApi(target);
  let buyer: any;
  const stock = async (price: string, qty: number) =>
    (await api.records.create(Item, { name: "Oak lamp", model: "OL-1", price, qty })).id;
  const left = async (id: number) => (await api.records.get(Item, id))!.qty;
  beforeAll(async () => {
    buyer = await api.addUser("buyer", "USER");
  });

  describe.each(WAYS)("$api", ({ place, api: apiName }) => {
    test("an order is placed only at the total that the buyer expects", async () => {
      const itemId = await stock("500.00", 5);
      const order = (expectedTotal: string) => place(buyer, { lines: [{ itemId, qty: 2 }], expectedTotal });
      const refused = { code: "CONFLICT", errors: { expectedTotal: expect.stringContaining("1000.00, not 10.00") } };
      expect(await order("10.00")).toMatchObject(refused);
      expect(await order("1,000")).toMatchObject({ code: "VALIDATION_FAILED" });
      expect(await left(itemId)).toBe(5);
      expect(await order("1000")).toMatchObject({ total: "1000.00" });
    });

    test("the total is exact, stock goes down, and lines keep the price paid", async () => {
      const [cheap, dear] = [await stock("0.10", 5), await stock("9999999999.99", 999)];
      const order = await place(buyer, {
        lines: [
          { itemId: cheap, qty: 2 },
          { itemId: dear, qty: 999 },
          { itemId: cheap, qty: 1 },
        ],
        currency: "EUR",
      });
      const lines = [
        { unitPrice: "0.10", amount: "0.20" },
        { unitPrice: "9999999999.99", amount: "9989999999990.01" },
        { qty: 1 },
      ];
      expect(order).toMatchObject({ total: "9989999999990.31", currency: "EUR", lines });
      expect([await left(cheap), await left(dear)]).toEqual([2, 0]);
      await api.records.update(Item, cheap, { price: "5.00" });
      expect((await buyer.get(`/api/orders/${order.id}?include=lines`)).body).toMatchObject({
        customerId: buyer.user.id,
        lines,
      });
    });

    test("a cart that cannot be served is refused by line, and changes nothing", async () => {
      const [plenty, scarce] = [await stock("1.00", 9), await stock("1.00", 3)];
      const orders = await api.records.count(Order);
      const good = { itemId: plenty, qty: 1 };
      const cases: [object, string, string][] = [
        [{ lines: [] }, "VALIDATION_FAILED", "lines"],
        [{ lines: [good], currency: "USD" }, "VALIDATION_FAILED", "currency"],
        [{ lines: [good, { itemId: scarce, qty: 0 }] }, "VALIDATION_FAILED", "lines.1.qty"],
        [
          {
            lines: [
              { itemId: scarce, qty: 9 },
              { itemId: 40404, qty: 1 },
            ],
          },
          "VALIDATION_FAILED",
          "lines.1.itemId",
        ],
        [{ lines: [good, { itemId: scarce, qty: 2 }, { itemId: scarce, qty: 2 }] }, "CONFLICT", "lines.2.qty"],
      ];
      for (const [cart, code, name] of cases)
        expect(await place(buyer, cart)).toMatchObject({ code, errors: { [name]: expect.any(String) } });
      expect((await place(buyer, cases[4]![0])).message).toBe("Too little stock of Oak lamp OL-1: 3 left.");
      expect((await place(api.guest, { lines: [good] })).code).toBe("UNAUTHENTICATED");
      expect([await left(plenty), await left(scarce), await api.records.count(Order)]).toEqual([9, 3, orders]);
    });

    test("an order sent twice with one key is placed once", async () => {
      const itemId = await stock("1.00", 1);
      const send = () => place(buyer, { lines: [{ itemId, qty: 1 }] }, { "idempotency-key": apiName });
      const [first, second] = await Promise.all([send(), send()]);
      expect([first.total, second, await left(itemId)]).toEqual(["1.00", first, 0]);
    });
  });

  test("with 10 in stock and 50 buyers at once, exactly 10 succeed", async () => {
    const itemId = await stock("1.00", 10);
    const outcomes = await Promise.all(
      Array.from({ length: 50 }, (_, n) => WAYS[n % 2]!.place(buyer, { lines: [{ itemId, qty: 1 }] })),
    );
    expect(outcomes.map(({ code }) => code ?? "sold").toSorted((a, b) => a.localeCompare(b))).toEqual([
      ...Array(40).fill("CONFLICT"),
      ...Array(10).fill("sold"),
    ]);
    expect(await left(itemId)).toBe(0);
  });

  test("cancelling returns the stock once, for the buyer or a teller", async () => {
    const [twice, once] = [await stock("1.00", 10), await stock("1.00", 1)];
    const lines = [twice, once, twice].map((itemId) => ({ itemId, qty: 1 }));
    const { id } = await WAYS[0]!.place(buyer, { lines });
    const cancel = async (client: any) => (await client.post(`/api/orders/${id}/actions/cancel`)).status;
    const [stranger, teller] = [await api.addUser("stranger", "USER"), await api.addUser("cashier", "TELLER")];
    expect(await cancel(stranger)).toBe(404);
    await api.records.update(Item, once, { qty: 999 });
    expect([await cancel(buyer), await left(twice)]).toEqual([409, 8]);
    await api.records.update(Item, once, { qty: 0 });
    const statuses = await Promise.all([buyer, teller, buyer, teller].map(cancel));
    expect(statuses.toSorted((a, b) => a - b)).toEqual([200, 409, 409, 409]);
    expect([await left(twice), await left(once), (await api.records.get(Order, id))!.status]).toEqual([
      10,
      1,
      "cancelled",
    ]);
  });

  test("a buyer cannot name a price, and sees no one else's lines", async () => {
    const itemId = await stock("1.00", 1);
    expect((await buyer.post("/api/orders/place", { lines: [{ itemId, qty: 1, unitPrice: "0.01" }] })).status).toBe(
      422,
    );
    const other = await api.addUser("other", "USER");
    expect([(await other.get("/api/order-lines")).body.data, (await other.get("/api/orders")).body.data]).toEqual([
      [],
      [],
    ]);
  });
});
