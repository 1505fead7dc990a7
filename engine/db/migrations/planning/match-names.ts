export interface Named {
  readonly name: string;
  readonly formerNames?: readonly string[];
}

export interface Matching<S, L> {
  readonly liveOf: (spec: S) => L | undefined;
  /** In an order in which each new name is free. */
  readonly renames: readonly { readonly live: L; readonly spec: S }[];
  /** Made under the new name before `renamedFrom` was declared, and still empty. */
  readonly placeholders: readonly L[];
  /** Both the old name and the new one are in use. */
  readonly clashes: readonly { readonly live: L; readonly spec: S }[];
  readonly leftovers: readonly L[];
}

/** Pairs what is declared with what exists, by name or by former name. */
export async function matchNames<S extends Named, L extends Named>(
  specs: readonly S[],
  lives: readonly L[],
  keyOf: (name: string) => string,
  isPlaceholder: (occupant: L, former: L, spec: S) => Promise<boolean>,
  nameOf = ({ name }: S | L): string => name,
): Promise<Matching<S, L>> {
  const byName = new Map(lives.map((live) => [keyOf(nameOf(live)), live]));
  const declared = new Set(specs.map((spec) => keyOf(nameOf(spec))));
  const renames: { live: L; spec: S }[] = [];
  const clashes: { live: L; spec: S }[] = [];
  const placeholders: L[] = [];
  const pending = new Set(specs);
  const claims = (spec: S, name: string): boolean => (spec.formerNames ?? []).map(keyOf).includes(keyOf(name));
  const isAboutToLeave = (spec: S, seen: readonly S[] = [spec]): boolean =>
    [...pending].some(
      (other) =>
        !seen.includes(other) &&
        claims(other, nameOf(spec)) &&
        !other.formerNames?.some((name) => byName.has(keyOf(name)) && !declared.has(keyOf(name))) &&
        (!byName.has(keyOf(nameOf(other))) || isAboutToLeave(other, [...seen, other])),
    );

  // One rename may free the name that another needs: b to c, and then a to b.
  for (let before = 0; before !== pending.size;) {
    before = pending.size;
    for (const spec of pending) {
      const candidates = (spec.formerNames ?? []).map(keyOf).filter((name) => name !== keyOf(nameOf(spec)));
      const free = candidates.filter(
        (name) => byName.has(name) && !renames.some(({ live }) => live === byName.get(name)),
      );
      const occupant = byName.get(keyOf(nameOf(spec)));
      const formerName = free.findLast((name) => !declared.has(name)) ?? (occupant ? undefined : free.at(-1));
      const live = formerName === undefined ? undefined : byName.get(formerName);
      if (!live || (occupant && isAboutToLeave(spec))) continue;
      pending.delete(spec);
      if (occupant && !(await isPlaceholder(occupant, live, spec))) {
        clashes.push({ live, spec });
        continue;
      }
      if (occupant) placeholders.push(occupant);
      byName.delete(keyOf(nameOf(live)));
      byName.set(keyOf(nameOf(spec)), live);
      renames.push({ live, spec });
    }
  }
  const leftovers = [...byName].filter(([name]) => !declared.has(name)).map(([, live]) => live);
  return { liveOf: (spec) => byName.get(keyOf(nameOf(spec))), renames, placeholders, clashes, leftovers };
}
