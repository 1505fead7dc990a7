import { useSession } from "haricot/panel";
import { useEffect, useState } from "react";

/** Only ids and counts are kept, so that names and prices are always today's. */
export interface CartLine {
  readonly itemId: number;
  readonly qty: number;
}

export interface Cart {
  readonly lines: readonly CartLine[];
  readonly qtyOf: (itemId: number) => number;
  /** 0 removes the line. */
  readonly set: (itemId: number, qty: number) => void;
  readonly clear: () => void;
  /** For the lines of an order that was not placed. */
  readonly putBack: (lines: readonly CartLine[]) => void;
}

function readLines(key: string): CartLine[] {
  try {
    const lines = JSON.parse(localStorage.getItem(key) ?? "[]") as CartLine[];
    return lines.filter(({ itemId, qty }) => Number.isSafeInteger(itemId) && Number.isSafeInteger(qty) && qty > 0);
  } catch {
    return [];
  }
}

/** Each user's cart outlives the page, and is one cart in all their tabs. */
export function useCart(): Cart {
  const key = `shop.cart/${useSession().user.id}`;
  const [lines, setLines] = useState(() => readLines(key));
  useEffect(() => {
    const follow = (event: StorageEvent): void => {
      if (event.key === key) setLines(readLines(key));
    };
    addEventListener("storage", follow);
    return () => removeEventListener("storage", follow);
  }, [key]);

  function keep(next: CartLine[]): void {
    setLines(next);
    try {
      localStorage.setItem(key, JSON.stringify(next));
    } catch {
      // With storage shut off, the cart lasts as long as the page.
    }
  }
  const qtyOf = (id: number): number => lines.find(({ itemId }) => itemId === id)?.qty ?? 0;
  return {
    lines,
    qtyOf,
    set(itemId, qty) {
      const all = qtyOf(itemId) > 0 ? lines : [...lines, { itemId, qty }];
      keep(all.map((line) => (line.itemId === itemId ? { itemId, qty } : line)).filter((line) => line.qty > 0));
    },
    clear: () => keep([]),
    putBack: (returned) => keep([...returned.filter(({ itemId }) => qtyOf(itemId) === 0), ...lines]),
  };
}
