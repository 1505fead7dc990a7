import { useQueryClient } from "@tanstack/react-query";
import { type RequestError, useAfterWrite, useWrite } from "haricot/panel";
import { useState } from "react";
import { fromCents } from "../../schema/shop/money.js";
import { euros } from "./item.js";
import type { Cart } from "./use-cart.js";

interface Order {
  readonly id: number;
  readonly total: string;
}

/** A cart that has gone to the checkout, with the total that it showed. */
interface Placing {
  readonly lines: Cart["lines"];
  readonly total: string;
}

type Checkout =
  | { readonly kind: "shopping" }
  | { readonly kind: "placed"; readonly order: Order }
  /** `lines` are those that were sent: the message lasts until the cart changes. */
  | { readonly kind: "refused"; readonly message: string; readonly lines: Cart["lines"] };

export interface Ordering {
  readonly checkout: Checkout;
  /** The order on its way, also one from an earlier visit. */
  readonly placing?: Placing;
  /** Takes the total in cents that the user sees. */
  readonly place: (total: bigint) => void;
}

function reasonOf({ code, errors, message }: RequestError, { total }: Placing): string {
  if (code === "CONFLICT" && errors.expectedTotal)
    return `Nothing is ordered yet: a price has changed since your cart showed ${euros(total)}. Check the new total, and place the order again.`;
  return Object.values(errors).join(" ") || message;
}

/** The cart moves into the write, and back if that fails. So whatever is in the cart has not been ordered. */
export function useCheckout(cart: Cart): Ordering {
  const afterWrite = useAfterWrite();
  const queryClient = useQueryClient();
  const [checkout, setCheckout] = useState<Checkout>({ kind: "shopping" });
  const { write, pending } = useWrite<Placing>({
    form: "checkout",
    onReturn(placing, error) {
      cart.putBack(placing.lines);
      setCheckout({ kind: "refused", message: reasonOf(error, placing), lines: placing.lines });
      void queryClient.invalidateQueries();
    },
  });

  function place(cents: bigint): void {
    const { lines } = cart;
    if (lines.length === 0)
      return setCheckout({ kind: "refused", message: "Your cart is empty. Add an item first.", lines });
    const total = fromCents(cents);
    const details = { label: "Your order", resource: "orders", draft: { lines, total } };
    setCheckout({ kind: "shopping" });
    cart.clear();
    write<Order>("orders/place", { method: "POST", body: { lines, expectedTotal: total } }, details).then(
      (order) => {
        setCheckout({ kind: "placed", order });
        void afterWrite("Your order is placed.");
      },
      // A failure comes to onReturn.
      () => undefined,
    );
  }
  return { checkout, placing: pending[0], place };
}
