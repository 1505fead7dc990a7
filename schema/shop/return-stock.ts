import { ApiError, type Records } from "haricot";
import { Item, MOST_IN_STOCK } from "../item.js";
import { OrderLine } from "../order-line.js";

/** Puts an order's goods back. An item can stand on several lines, and one that is gone takes nothing back. */
export async function returnStock(records: Records, orderId: number): Promise<void> {
  const { data: lines } = await records.list(OrderLine, { filter: { orderId: { eq: orderId } }, limit: 1_000 });
  const returned = new Map<number, number>();
  for (const { itemId, qty } of lines) if (itemId !== null) returned.set(itemId, (returned.get(itemId) ?? 0) + qty);
  const items = await records.lock(Item, [...returned.keys()]);
  const changes = items.map(({ id, name, model, qty: inStock }) => {
    const qty = inStock + (returned.get(id) ?? 0);
    if (qty <= MOST_IN_STOCK) return { id, data: { qty } };
    const message = `There is no room for ${qty} of ${name} ${model}, only for ${MOST_IN_STOCK}. Ask a teller to lower its quantity first.`;
    throw new ApiError("CONFLICT", message);
  });
  await records.updateMany(Item, changes);
}
