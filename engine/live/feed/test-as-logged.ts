import type { Value } from "../../model/field-type.js";
import type { ManyToManyRelation, ResourceModel } from "../../model/model.js";
import type { Context, RecordData } from "../../records/context.js";
import { ALWAYS, type Condition } from "../../records/plan/condition.js";
import { idOnly } from "../../records/plan/selection.js";
import { readAsLogged } from "../../records/history/read-as-logged.js";
import { type Outcomes, testByIds, testInColumns } from "./test-columns.js";

type LinkTest = Condition & { readonly kind: "related"; readonly relation: ManyToManyRelation };

const isLinkTest = (condition: Condition): condition is LinkTest =>
  condition.kind === "related" && condition.relation.kind === "manyToMany";

function partsOf(condition: Condition): readonly Condition[] {
  if ("parts" in condition) return condition.parts;
  return condition.kind === "not" ? [condition.part] : [];
}

const hasLinkTest = (condition: Condition): boolean => isLinkTest(condition) || partsOf(condition).some(hasLinkTest);

/** Its tests of links, and the largest parts that have none. */
const leavesOf = (condition: Condition): Condition[] =>
  partsOf(condition).some(hasLinkTest) ? partsOf(condition).flatMap(leavesOf) : [condition];

/** Tests logged records. Where the log has a record's links, those count, and not today's. */
export async function testAsLogged(
  context: Context,
  resource: ResourceModel,
  records: readonly RecordData[],
  conditions: readonly Condition[],
): Promise<Outcomes<RecordData>> {
  if (records.length === 0) return () => false;
  const leaves = new Set(conditions.flatMap(leavesOf));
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
