import FilterIcon from "@mui/icons-material/FilterList";
import { Button, Popover } from "@mui/material";
import { type ReactNode, useState } from "react";
import { useListContext } from "react-admin";
import type { ResourceMeta } from "../../../engine/model/meta.js";
import type { Filter } from "../../api/data-provider.js";
import { type Member, membersOf } from "../../model/members.js";
import { useSession } from "../../session/session.js";
import { onDemand } from "../../shell/on-demand.js";
import { comparedAs, comparisonsFor } from "./comparisons.js";
import { ConditionEditor } from "./condition-editor.js";
import { type Condition, readConditions, withCondition, withoutCondition, withoutOther } from "./conditions.js";
import type { RelatedTagProps } from "./related-tag.js";
import { ConditionTag } from "./tag.js";

const RelatedTag = onDemand<RelatedTagProps>(async () => (await import("./related-tag.js")).RelatedTag, null);

/** The filter of the list around it. */
export function FilterBar({ resource }: { readonly resource: ResourceMeta }): ReactNode {
  const { filterValues, setFilters } = useListContext();
  return <FilterTags resource={resource} filter={filterValues as Filter} setFilters={setFilters} />;
}

interface FilterTagsProps {
  readonly resource: ResourceMeta;
  readonly filter: Filter;
  readonly setFilters: (filter: Filter) => void;
}

/** What "is within" needs on a tree's own id, and on a many-to-many relation to a tree. */
function withTree(
  member: Member,
  { tree, label, relations }: ResourceMeta,
  resources: readonly ResourceMeta[],
): Member {
  const { name, link } = member;
  const toParent = name === "id" && relations.find(({ kind, key }) => kind === "belongsTo" && key === tree?.field);
  if (toParent) return { ...member, asRecord: { label, link: { ...toParent, allowArchived: true } } };
  const isToTree = link?.kind === "manyToMany" && resources.some((one) => one.path === link.resource && one.tree);
  return isToTree ? { ...member, operators: ["within"] } : member;
}

/** The Filter button, and a tag for each condition in force. */
export function FilterTags({ resource, filter, setFilters }: FilterTagsProps): ReactNode {
  const [editing, setEditing] = useState<{ anchor: HTMLElement; condition?: Condition }>();
  const { resources } = useSession().meta;
  // A filter may name roles that the user cannot give, and records that are archived.
  const members = membersOf(resource)
    .map((member) => withTree(member, resource, resources))
    .filter((member) => comparisonsFor(member).length > 0)
    .map(({ link, ...member }) => ({
      ...member,
      givable: undefined,
      link: link && { ...link, givable: undefined, allowArchived: true },
    }));
  const { conditions: read, others } = readConditions(filter, members);
  const conditions = read.map((one) => ({ ...one, member: comparedAs(one.member, one.operator) }));
  const first = members.find(({ name }) => name !== "id") ?? members[0];
  if (!first) return null;

  function apply(condition: Condition): void {
    setFilters(withCondition(editing?.condition ? withoutCondition(filter, editing.condition) : filter, condition));
    setEditing(undefined);
  }

  return (
    <>
      <Button
        color="inherit"
        startIcon={<FilterIcon />}
        title="Filter"
        aria-haspopup="dialog"
        onClick={({ currentTarget }) => setEditing({ anchor: currentTarget })}
      >
        Filter
      </Button>
      {conditions.map((condition, position) => (
        <ConditionTag
          key={`${condition.member.name}.${condition.operator}.${position}`}
          conditions={[condition]}
          onEdit={({ currentTarget }) => setEditing({ anchor: currentTarget, condition })}
          onRemove={() => setFilters(withoutCondition(filter, condition))}
        />
      ))}
      {others.map((key) => (
        <RelatedTag
          key={key}
          resource={resource}
          filter={filter}
          name={key}
          onRemove={() => setFilters(withoutOther(filter, key, members))}
        />
      ))}
      {editing && (
        <Popover
          open
          anchorEl={editing.anchor}
          anchorOrigin={{ vertical: "bottom", horizontal: "left" }}
          transitionDuration={0}
          onClose={() => setEditing(undefined)}
          slotProps={{ paper: { role: "dialog", "aria-label": "Filter", sx: { mt: 0.75 } } }}
        >
          <ConditionEditor members={members} first={first} edited={editing.condition} onApply={apply} />
        </Popover>
      )}
    </>
  );
}
