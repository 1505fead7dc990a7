import { ApiError, Records, Service, type Stored } from "haricot";
import { Item } from "../item.js";
import { Order } from "../order.js";
import { type CartLine, invalidCart, readCart } from "./cart.js";
import { fromCents, toCents } from "./money.js";
import { ShopSettings } from "./shop-settings.js";

interface Purchase {
  readonly item: Stored<Item>;
  readonly qty: number;
}

function findItems(cart: readonly CartLine[], items: readonly Stored<Item>[]): Purchase[] {
  return cart.map(({ itemId, qty }, position) => {
    const item = items.find(({ id }) => id === itemId);
    if (!item) throw invalidCart({ [`lines.${position}.itemId`]: `There is no item with the id ${itemId}.` });
    return { item, qty };
  });
}

/** What stays of each item, by its id. An item can stand on several lines. */
function stockAfter(purchases: readonly Purchase[]): Map<number, number> {
  const stock = new Map<number, number>();
  for (const [position, { item, qty }] of purchases.entries()) {
    const left = (stock.get(item.id) ?? item.qty) - qty;
    if (left < 0) {
      const message = `Too little stock of ${item.name} ${item.model}: ${item.qty} left.`;
      throw new ApiError("CONFLICT", message, { errors: { [`lines.${position}.qty`]: message } });
    }
    stock.set(item.id, left);
  }
  return stock;
}

function priceChanged(total: bigint, expected: bigint): ApiError {
  const message = `The order comes to ${fromCents(total)}, not ${fromCents(expected)}. Check the prices, and order again.`;
  return new ApiError("CONFLICT", message, { errors: { expectedTotal: message } });
}

@Service({ scope: "request", inject: [Records, ShopSettings] })
export class OrderService {
  constructor(
    private readonly records: Records,
    private readonly shop: ShopSettings,
  ) {}

  async place(input: unknown): Promise<Stored<Order>> {
    const { lines: cart, expectedTotal } = readCart(input, this.shop);
    // A buyer may neither write orders nor change stock, so the service acts as the system.
    return this.records.asSystem().transaction(async (records) => {
      const items = await records.lock(
        Item,
        cart.map(({ itemId }) => itemId),
      );
      const purchases = findItems(cart, items);
      const stock = stockAfter(purchases);
      const lines = purchases.map(({ item, qty }) => ({ itemId: item.id, qty, unitPrice: item.price }));
      const cents = lines.reduce((sum, { unitPrice, qty }) => sum + toCents(unitPrice) * BigInt(qty), 0n);
      if (expectedTotal !== undefined && cents !== expectedTotal) throw priceChanged(cents, expectedTotal);
      await records.updateMany(
        Item,
        [...stock].map(([id, qty]) => ({ id, data: { qty } })),
      );
      return records.create(
        Order,
        { currency: this.shop.currency, total: fromCents(cents), lines },
        { include: ["lines"] },
      );
    });
  }
}
