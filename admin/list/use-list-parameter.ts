import { useSearchParams } from "react-router-dom";

/** A part of a list's address beside react-admin's own, which it carries along. */
export function useListParameter(
  name: "group" | "view" | "open",
): [string | undefined, (value: string | undefined) => void] {
  const [parameters, setParameters] = useSearchParams();
  function set(value: string | undefined): void {
    const next = new URLSearchParams(parameters);
    if (value === undefined) next.delete(name);
    else next.set(name, value);
    // The others put the rows in a new order.
    if (name !== "open") next.delete("page");
    setParameters(next, { replace: name === "open" });
  }
  return [parameters.get(name) ?? undefined, set];
}
