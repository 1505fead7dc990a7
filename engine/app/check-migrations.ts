import { FLAG, FUNCTION, type Shapes, soundOptions, storedNameLike } from "../model/build/shapes.js";
import type { DataMigration } from "../records/services/data-migration.js";

const OPTIONS: Shapes<DataMigration> = { name: storedNameLike("split-name"), transactional: FLAG, run: FUNCTION };

export function migrationProblems(migrations: readonly DataMigration[]): string[] {
  const problems: string[] = [];
  const report = (subject: string, problem: string): void => void problems.push(`${subject} ${problem}`);
  const names = new Set<string>();
  for (const [position, migration] of migrations.entries()) {
    const isNamed = typeof migration.name === "string" && migration.name !== "";
    const subject = isNamed ? `The data migration ${migration.name}` : `migrations[${position}]`;
    const name = soundOptions(report, subject, migration, OPTIONS).name?.toLowerCase();
    if (migration.name === undefined) report(subject, 'has no name. Give it one, like "split-name".');
    if (migration.run === undefined) report(subject, "has nothing to do. Give it a run function.");
    if (name && names.has(name)) report(subject, "is declared twice. Give each a name of its own.");
    if (name) names.add(name);
  }
  return problems;
}
