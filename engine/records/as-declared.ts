import { toCode, type Value } from "../model/field-type.js";
import { isObject } from "../model/is-object.js";
import type { ResourceModel } from "../model/model.js";
import type { Stored } from "../model/record-types.js";
import { namesAncestors } from "../model/tree.js";
import type { RecordData } from "./context.js";

const handedOut = new WeakSet<object>();

export const isFromCustomCode = (record: object): boolean => handedOut.has(record);

/** A write reads no total or formula. The class's type has them, so to read one must not quietly give undefined. */
export function withoutDerived(resource: ResourceModel, record: RecordData): RecordData {
  for (const name of resource.derived.keys()) {
    const get = (): never => {
      const fix = `In a hook, read it with records.get(${resource.name}, id).`;
      throw new Error(
        `${resource.name}.${name} is worked out by the database, so hooks and validate are not given it. ${fix}`,
      );
    };
    if (!(name in record)) Object.defineProperty(record, name, { get });
  }
  return record;
}

/** A record as its class declares it, for custom code. */
export function asDeclared<T = RecordData>(resource: ResourceModel, record: RecordData): Stored<T> {
  const declared = { ...record };
  for (const [name, value] of Object.entries(record)) {
    const member = resource.members.get(name) ?? resource.computed.get(name) ?? resource.derived.get(name);
    if (namesAncestors(resource, name))
      declared[name] = (value as RecordData[]).map((one) => asDeclared(resource, one));
    if (!member) continue;
    if ("type" in member) declared[name] = toCode(member.type, value as Value | null);
    else if (isObject(value)) declared[name] = asDeclared(member.target, value);
    else if (Array.isArray(value)) declared[name] = value.map((child: RecordData) => asDeclared(member.target, child));
  }
  handedOut.add(declared);
  return declared as Stored<T>;
}
