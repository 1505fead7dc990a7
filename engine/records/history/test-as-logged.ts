// Tests a past state of a record against row rules: for history, restores and live updates alike.
import type { Value } from "../../model/field-type.js";
import type { ManyToManyRelation, ResourceModel } from "../../model/model.js";
import type { Context, RecordData } from "../context.js";
import { ALWAYS, type Condition, hasPart, NEVER, partsOf } from "../plan/condition.js";
import { idOnly } from "../plan/selection.js";
import type { LogEntry } from "./entries.js";
import { readAsLogged } from "./read-as-logged.js";
import { type Outcomes, testByIds, testInColumns } from "./test-columns.js";

type LinkTest = Condition & { readonly kind: "related"; readonly relation: ManyToManyRelation };

const isLinkTest = (condition: Condition): condition is LinkTest =>
  condition.kind === "related" && condition.relation.kind === "manyToMany";

/** Its tests of links, and the largest parts that have none. */
const leavesOf = (condition: Condition): Condition[] =>
  !isLinkTest(condition) && hasPart(condition, isLinkTest) ? partsOf(condition).flatMap(leavesOf) : [condition];

/** Where a record has its links, those count, and not today's. */
export async function testAsLogged(
  context: Context,
  resource: ResourceModel,
  records: readonly RecordData[],
  conditions: readonly Condition[],
): Promise<Outcomes<RecordData>> {
  if (records.length === 0) return () => false;
  const leaves = new Set(conditions.filter((one) => one !== ALWAYS && one !== NEVER).flatMap(leavesOf));
  const linkTests = [...leaves].filter(isLinkTest);
  const linksOf = (record: RecordData, { idsName }: ManyToManyRelation): Value[] | undefined =>
    record[idsName] as Value[] | undefined;

  const targets = new Map<ManyToManyRelation, Outcomes<Value>>();
  for (const relation of new Set(linkTests.map((test) => test.relation))) {
    const linked = records.flatMap((record) => linksOf(record, relation) ?? []);
    const wanted = linkTests.flatMap((test) => (test.relation === relation ? [test.where ?? ALWAYS] : []));
    targets.set(relation, await testByIds(context, relation.target, linked, wanted));
  }
  const own = await testInColumns([...leaves], async (tests) => {
    const tested = await readAsLogged(context, { ...idOnly(resource), tests }, records);
    return new Map(records.map((record, place) => [record, tested[place] ?? {}]));
  });

  function meets(record: RecordData, condition: Condition): boolean {
    if (isLinkTest(condition)) {
      const { relation, where = ALWAYS } = condition;
      return linksOf(record, relation)?.some((id) => targets.get(relation)?.(id, where)) ?? own(record, condition);
    }
    if (leaves.has(condition)) return own(record, condition);
    const outcomes = partsOf(condition).map((part) => meets(record, part));
    if (condition.kind === "not") return !outcomes[0];
    return condition.kind === "and" ? outcomes.every(Boolean) : outcomes.some(Boolean);
  }
  return meets;
}

/** Tests the records that these entries deleted. Their links went with them, so the logged ones do not count. */
export async function testDeleted(
  context: Context,
  resource: ResourceModel,
  deletes: readonly LogEntry[],
  conditions: readonly Condition[],
): Promise<Outcomes<LogEntry>> {
  // A field that was added since is null. It must not be read from a record that has the id now.
  const stateOf = ({ before }: LogEntry): RecordData =>
    Object.fromEntries(resource.fields.map(({ name }) => [name, before[name] ?? null]));
  const states = new Map(deletes.map((entry) => [entry, stateOf(entry)]));
  const meets = await testAsLogged(context, resource, [...states.values()], conditions);
  return (entry, condition) => meets(states.get(entry) ?? {}, condition);
}
