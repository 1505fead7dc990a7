// An endpoint's events as a grid of resources and actions, whose first row stands for every resource.
export const ACTIONS = { create: "Created", update: "Changed", delete: "Deleted" } as const;
export const EVERY = "*";

const cellsOf = (path: string): string[] => Object.keys(ACTIONS).map((action) => `${path}.${action}`);
const pathOf = (event: string): string => event.split(".")[0] ?? "";

/** One for each ticked box: `items.*` is three, and so is `*`. */
export const cellsIn = (events: readonly string[]): string[] =>
  events.flatMap((event) => (event.endsWith(EVERY) ? cellsOf(pathOf(event)) : event));

/** Ticks a box, or clears it. The result is as short as wildcards can make it. */
export function toggled(events: readonly string[], cell: string): string[] {
  const cells = new Set(cellsIn(events));
  if (!cells.delete(cell)) cells.add(cell);
  const shortened = [...cells].map((one) => {
    const path = pathOf(one);
    if (!cellsOf(path).every((other) => cells.has(other))) return one;
    return path === EVERY ? EVERY : `${path}.*`;
  });
  return [...new Set(shortened)];
}

export const pathsIn = (events: readonly string[]): string[] => [...new Set(events.map(pathOf))];
