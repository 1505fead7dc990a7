import { Stack, Typography } from "@mui/material";
import type { ReactNode } from "react";
import { useListContext } from "react-admin";
import type { ResourceMeta } from "../../engine/model/meta.js";
import type { Filter } from "../api/data-provider.js";
import { useCount } from "../api/use-groups.js";
import { ArchiveSwitch } from "../archive/archive-switch.js";
import { countOf } from "../model/wording.js";
import { iconOnly } from "../shell/icon-only.js";
import { FilterBar } from "./filters/filter-bar.js";
import { SearchBox } from "./search-box.js";

const bar = {
  containerType: "inline-size",
  alignItems: "center",
  flexWrap: "wrap",
  gap: 1,
  minHeight: 60,
  p: 1.5,
};

/** On a phone, or beside a record, a control that is not in use shrinks to its icon. More controls do so sooner. */
function shrinking({ archive, tree }: ResourceMeta): object {
  const needed = 780 + (archive ? 150 : 0) + (tree ? 150 : 0);
  return { [`@container (max-width: ${needed}px)`]: { "& > .MuiButton-colorInherit": iconOnly } };
}

interface ListToolbarProps {
  readonly resource: ResourceMeta;
  /** More controls of the view. */
  readonly children: ReactNode;
}

export function ListToolbar({ resource, children }: ListToolbarProps): ReactNode {
  const total = useCount(resource.path, useListContext().filterValues as Filter);

  return (
    <Stack direction="row" sx={{ ...bar, ...shrinking(resource) }}>
      {resource.search.length > 0 && <SearchBox resource={resource} />}
      <ArchiveSwitch resource={resource} />
      {children}
      <FilterBar resource={resource} />
      <Typography variant="body2" color="textSecondary" aria-live="polite" sx={{ ml: "auto", px: 0.5 }}>
        {total !== undefined && countOf(resource, total)}
      </Typography>
    </Stack>
  );
}
