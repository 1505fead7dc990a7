// Names from a database, in a form in which `OrderLine`, `ORDER_LINE` and `orderline` can be compared.
import { noCase } from "change-case";

export const wordsOf = (name: string): string[] =>
  noCase(name.normalize("NFKD").replace(/\p{M}/gu, ""), { locale: false }).split(" ");

export const squashed = (name: string): string => wordsOf(name).join("");
