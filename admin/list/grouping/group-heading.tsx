import { Box, Link as TextLink, Stack } from "@mui/material";
import type { ReactNode } from "react";
import { useListContext } from "react-admin";
import { Link, useSearchParams } from "react-router-dom";
import type { JsonValue } from "../../../engine/model/field-type.js";
import type { ResourceMeta } from "../../../engine/model/meta.js";
import type { Filter } from "../../api/data-provider.js";
import { asText } from "../../model/row.js";
import { countOf, inSentence } from "../../model/wording.js";
import { MemberValue } from "../../widgets/member-value.js";
import type { Grouping } from "./grouping.js";
import { periodInWords } from "./periods.js";
import type { RowGroup } from "./use-row-groups.js";

interface GroupHeadingProps {
  readonly resource: ResourceMeta;
  readonly by: Grouping;
  readonly group: RowGroup;
  readonly error: Error | null;
}

/** A filter has one place for each field, so a second condition on it goes into `and`. */
function narrowed(filter: Filter, own: Filter): Filter {
  if (Object.keys(own).every((key) => filter[key] === undefined)) return { ...filter, ...own };
  return { ...filter, and: [filter.and ?? [], own].flat() as JsonValue[] };
}

/** Leads to the list as it is, with only this group's records. */
function OpenGroup({ filter, children }: { readonly filter: Filter; readonly children: string }): ReactNode {
  const { filterValues } = useListContext();
  const search = new URLSearchParams(useSearchParams()[0]);
  for (const name of ["group", "page", "open"]) search.delete(name);
  search.set("filter", JSON.stringify(narrowed(filterValues as Filter, filter)));
  return (
    <TextLink
      component={Link}
      to={{ search: search.toString() }}
      color="inherit"
      underline="always"
      title="Show only this group"
    >
      {children}
    </TextLink>
  );
}

function nameOf(by: Grouping, { key, holder }: RowGroup): ReactNode {
  if (key === null || !holder) return `No ${by.period ? "date" : inSentence(by.member.label)}`;
  return by.period ? periodInWords(asText(key), by.period) : <MemberValue member={by.member} row={holder} compact />;
}

export function GroupHeading({ resource, by, group, error }: GroupHeadingProps): ReactNode {
  const { rows, totals } = group;
  const count = totals && countOf(resource, totals.count);
  return (
    <Stack direction="row" spacing={1.25} sx={{ alignItems: "center" }}>
      <Box sx={{ fontWeight: 600, maxWidth: 480, overflow: "hidden", textOverflow: "ellipsis" }}>
        {nameOf(by, group)}
      </Box>
      <Box sx={{ color: "text.secondary" }}>
        {error && `No totals. ${error.message}`}
        {count && totals.filter ? <OpenGroup filter={totals.filter}>{count}</OpenGroup> : count}
        {totals && totals.count > rows.length && `, ${rows.length} on this page`}
      </Box>
    </Stack>
  );
}
