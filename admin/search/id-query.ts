import type { ResourceMeta } from "../../engine/model/meta.js";

export interface IdQuery {
  readonly id: string;
  readonly resources: readonly ResourceMeta[];
}

const ID_SHAPES: Readonly<Record<string, RegExp>> = {
  serial: /^\d+$/,
  bigInteger: /^-?\d+$/,
  integer: /^-?\d+$/,
  date: /^\d{4}-\d\d-\d\d$/,
  key: /^[\w-]*~[\w~-]*$/,
  uuid: /^[\da-f-]{36}$/i,
};

const mayHave = ({ fields }: ResourceMeta, id: string): boolean =>
  ID_SHAPES[fields.find(({ name }) => name === "id")?.type ?? ""]?.test(id) ?? true;

/** What follows the resource's name, as in "order 12" and "Orders #12". */
function afterName({ label, pluralLabel }: ResourceMeta, typed: string): string | undefined {
  const name = [pluralLabel, label].find(
    ({ length }, at, names) =>
      typed.slice(0, length).toLowerCase() === names[at]?.toLowerCase() && /[\s#]/.test(typed.charAt(length)),
  );
  return name && typed.slice(name.length);
}

/** The id that the text may be, with the resources in which it is worth looking for. */
export function idQueryOf(typed: string, readable: readonly ResourceMeta[]): IdQuery | undefined {
  // "order line 3" is no order with the id "line 3", so the longest name comes first.
  const named = readable
    .flatMap((resource) => {
      const rest = afterName(resource, typed);
      return rest ? { text: rest, among: [resource] } : [];
    })
    .toSorted((a, b) => a.text.length - b.text.length);
  return [...named, { text: typed, among: readable }]
    .map(({ text, among }) => {
      const id = text.trim().replace(/^#\s*/, "");
      return { id, resources: id === "" ? [] : among.filter((resource) => mayHave(resource, id)) };
    })
    .find(({ resources }) => resources.length > 0);
}
