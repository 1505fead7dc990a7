import type { Adopted } from "../declarations.js";
import { fileNameOf } from "../names.js";
import type { Advice } from "./adopt-accounts.js";
import { printAccounts, printRoles } from "./edit-index.js";

/** Names come from the database, and must not steer the terminal. */
const printable = (text: string): string => text.replace(/(?!\n)\p{Cc}/gu, " ");

export function printAdvice(
  { table, reason, classes, declaration }: Advice,
  print: (adopted: Adopted) => string,
): string {
  const roles = printRoles(declaration);
  const parts = [
    `The accounts in ${table} do not sign in yet, since ${reason}. To let them, write:`,
    ...classes.map((adopted) => `// schema/${fileNameOf(adopted.name)}\n${print(adopted).trimEnd()}`),
    `// schema/index.ts, in defineApp. List ${classes.map(({ name }) => name).join(", ")} in resources.\n${printAccounts(declaration)},` +
      (roles.length > 0 ? `\n// And among the roles: ${roles.join(", ")}` : ""),
  ];
  return printable(parts.join("\n\n"));
}
