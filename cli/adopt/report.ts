// What `haricot adopt` says about its work.
import type { Adoption } from "./adopt.js";
import type { Finding } from "./declarations.js";

export const FOLDER = "schema";

/** Names come from the database, and must not steer the terminal. */
function section(heading: string, lines: readonly string[]): string[] {
  if (lines.length === 0) return [];
  return [[`${heading}:`, ...lines.map((line) => `  ${line.replace(/\p{Cc}/gu, " ")}`)].join("\n")];
}

export function describe(
  { files, edits, accounts, advice, joinTables, declared, findings, proposals }: Adoption,
  { plan, infer }: { readonly plan?: boolean; readonly infer?: boolean },
): string[] {
  const listed = (wanted: Finding["kind"], among = findings): string[] =>
    among.filter(({ kind }) => kind === wanted).map(({ subject, reason }) => `${subject} ${reason}.`);
  const proposed = infer
    ? "Guessed relations that are left to you, since their classes have been edited"
    : "Guessed relations, which `haricot adopt --infer` accepts";
  const width = Math.max(...files.map(({ name }) => name.length));
  return [
    ...section(
      `${plan ? "Would write" : "Wrote"}, open to ADMIN only`,
      files.map(({ name, table, replaces }) => {
        return `${FOLDER}/${name.padEnd(width)}  ${table}${replaces === undefined ? "" : ", in place of the template's class"}`;
      }),
    ),
    ...section("Other files", [
      ...edits.map(({ name, reason }) => `${FOLDER}/${name} ${reason}.`),
      ...(accounts ? [`${FOLDER}/index.ts lets the accounts in ${accounts} sign in.`] : []),
    ]),
    ...section("Join tables", joinTables),
    ...section("Declared already", declared),
    ...section("Not mapped", listed("unmapped")),
    ...section("Worth a look", listed("check")),
    ...section("Guessed relations, accepted", listed("guess")),
    ...section(proposed, listed("guess", proposals)),
    ...(advice ? [advice] : []),
  ];
}

export function nextStep({ files, edits, index }: Adoption, hasAccounts: boolean): string {
  if (files.length === 0)
    return edits.length > 0 ? "Run `haricot start` to serve the classes." : "There is nothing new to adopt.";
  const names = files.map(({ className }) => className).join(", ");
  const registration =
    index.after === undefined
      ? `Add ${names} to the resources in ${FOLDER}/index.ts, then run \`haricot start\`.`
      : `${FOLDER}/index.ts lists the new classes. Run \`haricot start\` to serve them, after \`haricot migrate\` if a class needs columns.`;
  return hasAccounts ? registration : `${registration} Nobody can sign in as ADMIN until defineApp has accounts.`;
}

export function printTally({ tally: { tables, columns } }: Adoption): string {
  return `Mapped ${tables.mapped} of ${tables.all} tables and ${columns.mapped} of ${columns.all} columns.`;
}
