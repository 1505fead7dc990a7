import CloseIcon from "@mui/icons-material/Close";
import FilterIcon from "@mui/icons-material/FilterList";
import { Button, ButtonBase, Popover, Stack } from "@mui/material";
import { type MouseEvent, type ReactNode, useState } from "react";
import { useListContext } from "react-admin";
import type { ResourceMeta } from "../../../engine/model/meta.js";
import type { Filter } from "../../api/data-provider.js";
import { membersOf } from "../../model/members.js";
import { useValueNames } from "../../widgets/use-value-names.js";
import { comparisonsFor, wordsFor } from "./comparisons.js";
import { ConditionEditor } from "./condition-editor.js";
import { type Condition, readConditions, withCondition, withoutCondition, withoutOther } from "./conditions.js";

interface TagProps {
  readonly text: string;
  readonly onEdit?: (event: MouseEvent<HTMLElement>) => void;
  readonly onRemove: () => void;
}

// A long condition would push the rows off the screen.
const TWO_LINES = {
  display: "-webkit-box",
  WebkitBoxOrient: "vertical",
  WebkitLineClamp: 2,
  overflow: "hidden",
} as const;

function Tag({ text, onEdit, onRemove }: TagProps): ReactNode {
  const part = { borderRadius: 1, font: "inherit", textAlign: "left", "&:hover": { bgcolor: "action.selected" } };
  return (
    <Stack direction="row" sx={{ minHeight: 34, borderRadius: 1, bgcolor: "action.selected", typography: "body2" }}>
      <ButtonBase onClick={onEdit} disabled={!onEdit} sx={{ ...part, pl: 1.25, pr: 0.5, overflowWrap: "anywhere" }}>
        <span style={TWO_LINES}>{text}</span>
      </ButtonBase>
      <ButtonBase aria-label={`Remove: ${text}`} onClick={onRemove} sx={{ ...part, px: 0.75 }}>
        <CloseIcon sx={{ fontSize: 16 }} />
      </ButtonBase>
    </Stack>
  );
}

function ConditionTag({ condition, ...tag }: Omit<TagProps, "text"> & { readonly condition: Condition }): ReactNode {
  const { member, operator, operand } = condition;
  const values = operator === "isNull" ? [] : [operand].flat();
  const nameOf = useValueNames(member, values);
  const text = `${member.label} ${wordsFor(member, operator, operand)} ${values.map(nameOf).join(", ")}`;
  return <Tag text={text.trim()} {...tag} />;
}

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

/** The Filter button, and a tag for each condition in force. */
export function FilterTags({ resource, filter, setFilters }: FilterTagsProps): ReactNode {
  const [editing, setEditing] = useState<{ anchor: HTMLElement; condition?: Condition }>();
  // A filter may name roles that the user cannot give, and records that are archived.
  const members = membersOf(resource)
    .filter((member) => comparisonsFor(member).length > 0)
    .map(({ link, ...member }) => ({
      ...member,
      givable: undefined,
      link: link && { ...link, givable: undefined, allowArchived: true },
    }));
  const { conditions, others } = readConditions(filter, members);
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
          condition={condition}
          onEdit={({ currentTarget }) => setEditing({ anchor: currentTarget, condition })}
          onRemove={() => setFilters(withoutCondition(filter, condition))}
        />
      ))}
      {others.map((key) => (
        <Tag key={key} text={`Custom filter: ${key}`} onRemove={() => setFilters(withoutOther(filter, key, members))} />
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
