// Many callers' conditions are tested in one statement, each as a column of its own.
import type { Value } from "../../model/field-type.js";
import type { ResourceModel } from "../../model/model.js";
import type { Context, RecordData } from "../context.js";
import type { Condition } from "../plan/condition.js";
import { idOnly, type Selection } from "../plan/selection.js";
import { readByIds } from "../read-by-ids.js";
import { fingerprint } from "../plan/fingerprint.js";

export class TestColumns {
  /** For a selection. Equal conditions are there once. */
  readonly tests: Record<string, Condition> = {};
  readonly #keys = new Map<string, string>();

  constructor(conditions: readonly Condition[]) {
    for (const condition of conditions) {
      const print = fingerprint(condition);
      if (this.#keys.has(print)) continue;
      const key = `$${this.#keys.size}`;
      this.#keys.set(print, key);
      this.tests[key] = condition;
    }
  }

  /** `record` was read with these tests. A condition that is not among them is not met. */
  meets(record: RecordData, condition: Condition): boolean {
    return record[this.#keys.get(fingerprint(condition)) ?? ""] === true;
  }

  without(record: RecordData): RecordData {
    return Object.fromEntries(Object.entries(record).filter(([key]) => !Object.hasOwn(this.tests, key)));
  }
}

/** PostgreSQL allows 1,664 in a select list. */
const MOST_COLUMNS = 1_660;
/** Of their fingerprints, for rules that list many values. */
const MOST_CHARACTERS = 500_000;

/** An upper bound. */
function columnsOf({ resource, idLists, toOne, toMany, counts }: Selection): number {
  const own = resource.allFields.length + resource.derived.size + idLists.length + toMany.length + counts.length + 1;
  return toOne.reduce((sum, { select }) => sum + columnsOf(select), own);
}

/** Splits the items so that the conditions of each part fit one statement, beside a selection. */
export function fitTests<T>(
  items: readonly T[],
  conditionsOf: (item: T) => readonly Condition[],
  beside?: Selection,
): T[][] {
  const room = MOST_COLUMNS - (beside ? columnsOf(beside) : 0);
  const parts: T[][] = [];
  const known = new Set<string>();
  let characters = 0;
  for (const item of items) {
    const prints = new Set(conditionsOf(item).map(fingerprint));
    if (parts.length === 0 || known.size + prints.size > room || characters > MOST_CHARACTERS) {
      parts.push([]);
      known.clear();
      characters = 0;
    }
    parts.at(-1)?.push(item);
    for (const print of prints) {
      if (!known.has(print)) characters += print.length;
      known.add(print);
    }
  }
  return parts;
}

/** Which of the records pass which of the conditions. */
export type Outcomes<T> = (subject: T, condition: Condition) => boolean;

/** `read` gives one record for each subject that exists, with the tests' outcomes. */
export async function testInColumns<T>(
  conditions: readonly Condition[],
  read: (tests: TestColumns["tests"]) => Promise<Map<T, RecordData>>,
): Promise<Outcomes<T>> {
  const byCondition = new Map<Condition, { columns: TestColumns; records: Map<T, RecordData> }>();
  for (const part of fitTests(conditions, (condition) => [condition])) {
    const columns = new TestColumns(part);
    const records = await read(columns.tests);
    for (const condition of part) byCondition.set(condition, { columns, records });
  }
  return (subject, condition) => {
    const { columns, records } = byCondition.get(condition) ?? {};
    const record = records?.get(subject);
    return record !== undefined && columns?.meets(record, condition) === true;
  };
}

export function testByIds(
  context: Context,
  resource: ResourceModel,
  ids: readonly Value[],
  conditions: readonly Condition[],
): Promise<Outcomes<Value>> {
  return testInColumns(conditions, async (tests) => {
    const records = await readByIds(context, { ...idOnly(resource), tests }, ids);
    return new Map(records.map((record) => [record.id as Value, record]));
  });
}
