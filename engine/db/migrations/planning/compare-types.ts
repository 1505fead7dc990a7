import type { ColumnType } from "../../../model/field-type.js";
import type { StoredType } from "../../catalog/catalog.js";

/** "narrower" means that the old type can go on serving the new declaration. */
type TypeChange = "same" | "wider" | "narrower" | "different";

const isText = ({ kind }: StoredType): boolean => kind === "varchar" || kind === "text";

/** Whether every value of `inner` is, unchanged, a value of `outer`. */
function holds(outer: StoredType, inner: StoredType): boolean {
  switch (outer.kind) {
    case "text":
      if (inner.kind === "text") return (inner.length ?? Infinity) <= (outer.length ?? Infinity);
      return inner.kind === "varchar";
    case "varchar":
      return inner.kind === "varchar" && inner.length <= outer.length;
    case "integer":
      return inner.kind === "integer" && inner.min >= outer.min && inner.max <= outer.max;
    case "decimal": {
      if (outer.precision === undefined) return inner.kind === "decimal" || inner.kind === "integer";
      const scale = outer.scale ?? 0;
      const whole = outer.precision - scale;
      if (inner.kind === "integer") return String(inner.max).length <= whole;
      if (inner.kind !== "decimal") return false;
      return (inner.scale ?? 0) <= scale && (inner.precision ?? Infinity) - (inner.scale ?? 0) <= whole;
    }
    case "float":
      return inner.kind === "float" || (inner.kind === "integer" && inner.max <= Number.MAX_SAFE_INTEGER);
    case "binary":
      return (
        inner.kind === "binary" &&
        !outer.fixed === !inner.fixed &&
        (inner.length ?? Infinity) <= (outer.length ?? Infinity)
      );
    case "bits":
      return inner.kind === "bits" && (outer.length === undefined || inner.length === outer.length);
    case "time":
      return inner.kind === "time" && !outer.zoned === !inner.zoned && inner.precision <= outer.precision;
    case "array":
      return inner.kind === "array" && holds(outer.element, inner.element);
    default:
      return inner.kind === outer.kind;
  }
}

export function compareTypes(from: StoredType, to: StoredType): TypeChange {
  if (holds(to, from)) return holds(from, to) ? "same" : "wider";
  const related = from.kind === to.kind || (isText(from) && isText(to));
  return related && holds(from, to) ? "narrower" : "different";
}

const TEXTS: readonly StoredType["kind"][] = ["varchar", "text"];
const NUMBERS: readonly StoredType["kind"][] = ["integer", "decimal", "float"];
const SERVED_BY: Readonly<Record<ColumnType["kind"], readonly StoredType["kind"][]>> = {
  varchar: [...TEXTS, "uuid"],
  text: TEXTS,
  enum: [...TEXTS, "enum"],
  integer: [...NUMBERS, "boolean"],
  bigint: NUMBERS,
  decimal: NUMBERS,
  numeric: NUMBERS,
  float: NUMBERS,
  boolean: ["boolean", "integer"],
  date: ["date"],
  timestamp: ["timestamp"],
  uuid: [...TEXTS, "uuid"],
  json: ["json", "text"],
  time: ["time"],
  interval: ["interval"],
  binary: ["binary"],
  bits: ["bits"],
  set: [...TEXTS, "set"],
  // On MySQL a list is JSON, which is text to MariaDB.
  array: ["json", "text"],
  native: [],
};

/** Whether a column that stays as it is can keep a field's values without changing them. */
export function serves(live: StoredType, declared: ColumnType): boolean {
  if (declared.kind === "native") return !declared.spatial === (live.kind !== "geometry");
  if (declared.kind === "array" && live.kind === "array") return serves(live.element, declared.element);
  if (declared.kind === "time" && live.kind === "time") return !declared.zoned === !live.zoned;
  if (declared.kind === "uuid" && live.kind === "binary") return declared.binary === true;
  if (declared.kind === "decimal" && live.kind === "money") return declared.money === true;
  if (declared.kind === "decimal" && live.kind === "decimal") return (live.scale ?? Infinity) >= declared.scale;
  if (declared.kind === "decimal" && live.kind === "integer") return declared.scale === 0;
  return SERVED_BY[declared.kind].includes(live.kind);
}
