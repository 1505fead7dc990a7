import type { KeyboardEvent } from "react";

const STEPS = new Map([
  ["ArrowDown", 1],
  ["ArrowUp", -1],
]);

/** The arrow keys go from one row's link to the next, past any table inside an expanded row. */
export function moveBetweenRows(event: KeyboardEvent<HTMLElement>, onArrive?: (id: string) => void): void {
  const step = STEPS.get(event.key);
  const table = event.currentTarget.closest("table");
  if (step === undefined || !table) return;
  event.preventDefault();
  const links = [...table.querySelectorAll<HTMLElement>("[data-row]")].filter(
    (link) => link.closest("table") === table,
  );
  const next = links[links.indexOf(event.currentTarget) + step];
  next?.focus();
  if (next?.dataset.row !== undefined) onArrive?.(next.dataset.row);
}
