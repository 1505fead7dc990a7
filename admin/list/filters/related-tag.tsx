import type { ReactNode } from "react";
import { isObject } from "../../../engine/model/is-object.js";
import type { ResourceMeta } from "../../../engine/model/meta.js";
import type { Filter } from "../../api/data-provider.js";
import { useSession } from "../../session/session.js";
import { labelOf, membersAt, placeAt } from "../grouping/grouping.js";
import { type Condition, readConditions } from "./conditions.js";
import { ConditionTag, Tag } from "./tag.js";

export interface RelatedTagProps {
  readonly resource: ResourceMeta;
  readonly filter: Filter;
  /** A key of the filter that holds something else than the resource's own conditions. */
  readonly name: string;
  readonly onRemove: () => void;
}

/** The conditions on one field of a related record, as a group's filter has them. None for any other shape. */
function relatedConditions(
  resource: ResourceMeta,
  resources: readonly ResourceMeta[],
  part: Filter,
  names: readonly string[] = [],
): Condition[] {
  const [[name, inner] = [], ...others] = Object.entries(part);
  const place = placeAt(resource, names, resources);
  if (name === undefined || others.length > 0 || !place || !isObject(inner)) return [];
  if (name === "not" && names.length === 0) {
    const [only, ...more] = relatedConditions(resource, resources, inner as Filter);
    return only?.operator === "isNull" && only.operand === false && more.length === 0
      ? [{ ...only, operand: true }]
      : [];
  }
  const { conditions } = readConditions(part, names.length > 0 ? membersAt(place) : []);
  if (conditions.length === 0) return relatedConditions(resource, resources, inner as Filter, [...names, name]);
  return conditions.map((one) => ({
    ...one,
    member: { ...one.member, label: labelOf({ ...place, member: one.member }) },
  }));
}

export function RelatedTag({ resource, filter, name, onRemove }: RelatedTagProps): ReactNode {
  const [first, ...others] = relatedConditions(resource, useSession().meta.resources, { [name]: filter[name] });
  if (!first) return <Tag text={`Custom filter: ${name}`} onRemove={onRemove} />;
  return <ConditionTag conditions={[first, ...others]} onRemove={onRemove} />;
}
