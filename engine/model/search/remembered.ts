/** More letters than any alphabet has. Users choose the keys, so there must be a limit. */
const MOST_KEPT = 1_000;

/** Keeps the results of a function, since each search asks about the same few letters. */
export function remembered<V>(work: (key: string) => V): (key: string) => V {
  const results = new Map<string, V>();
  return (key) => {
    if (results.size > MOST_KEPT) results.clear();
    if (!results.has(key)) results.set(key, work(key));
    return results.get(key) as V;
  };
}
