import InboxIcon from "@mui/icons-material/InboxOutlined";
import SearchOffIcon from "@mui/icons-material/SearchOff";
import { Button } from "@mui/material";
import type { ReactNode } from "react";
import { useListContext } from "react-admin";
import { Link } from "react-router-dom";
import type { ResourceMeta } from "../../engine/model/meta.js";
import type { Filter } from "../api/data-provider.js";
import { useGroups } from "../api/use-groups.js";
import { useArchivedChoice } from "../archive/archive-switch.js";
import { paths } from "../model/paths.js";
import { groupDigits, inSentence } from "../model/wording.js";
import { Notice } from "../shell/notice.js";

export function EmptyList({ resource }: { readonly resource: ResourceMeta }): ReactNode {
  const { filterValues, setFilters } = useListContext();
  const { q, _archived, ...conditions } = filterValues as Filter & { q?: string };
  const [choice, choose] = useArchivedChoice(resource);
  const hidesArchived = resource.archive !== undefined && choice === false;
  const { data: [hidden] = [] } = useGroups(
    resource.path,
    { filter: { ...conditions, q, _archived: true } },
    hidesArchived,
  );
  const count = hidesArchived ? (hidden?.count ?? 0) : 0;
  const showArchived = count > 0 && (
    <Button onClick={() => choose(true)}>Show {groupDigits(String(count))} archived</Button>
  );
  const plural = `${choice === true ? "archived " : count > 0 ? "active " : ""}${inSentence(resource.pluralLabel)}`;
  const causes = [q && `“${q}”`, Object.keys(conditions).length > 0 && "this filter"].filter(Boolean);
  if (causes.length > 0) {
    return (
      <Notice icon={<SearchOffIcon />} title={`No ${plural} match ${causes.join(" and ")}`}>
        <Button onClick={() => setFilters({ _archived })}>Clear</Button>
        {showArchived}
      </Notice>
    );
  }
  if (choice === true || showArchived) {
    return (
      <Notice icon={<InboxIcon />} title={`No ${plural}`}>
        {showArchived}
      </Notice>
    );
  }
  return (
    <Notice icon={<InboxIcon />} title={`No ${plural} yet`}>
      {resource.can.create && (
        <Button component={Link} to={paths.create(resource.path)}>
          Create the first
        </Button>
      )}
    </Notice>
  );
}
