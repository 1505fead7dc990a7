import AddIcon from "@mui/icons-material/Add";
import { Button, Paper, Stack, Typography } from "@mui/material";
import type { ReactNode } from "react";
import { ListBase, useListContext } from "react-admin";
import { Link } from "react-router-dom";
import type { FieldMeta, RelationMeta, ResourceMeta } from "../../engine/model/meta.js";
import type { Filter } from "../api/data-provider.js";
import { ArchiveSwitch } from "../archive/archive-switch.js";
import { columnsFor, takesChildren } from "../archive/archived.js";
import { columnsOf } from "../list/columns.js";
import { RecordTable } from "../list/record-table.js";
import { fieldsToRead, type Member } from "../model/members.js";
import { paths } from "../model/paths.js";
import type { Row } from "../model/row.js";
import { inSentence } from "../model/wording.js";
import { useSession } from "../session/session.js";

export interface Children {
  readonly relation: RelationMeta;
  readonly target: ResourceMeta;
  /** The target's field that points back. */
  readonly backKey: FieldMeta;
}

/** The has-many relations whose records this user may list. */
export function childrenOf({ relations }: ResourceMeta, resources: readonly ResourceMeta[]): Children[] {
  return relations.flatMap((relation) => {
    const target = resources.find(({ path, can }) => path === relation.resource && can.read);
    const backKey = target?.fields.find(({ name, readable }) => name === relation.key && readable);
    return relation.kind === "hasMany" && target && backKey ? { relation, target, backKey } : [];
  });
}

interface ChildListProps extends Children {
  readonly parent: Row;
  readonly columns: readonly Member[];
}

function ChildListCard({ parent, relation, target, backKey: key, columns }: ChildListProps): ReactNode {
  const filter = useListContext().filterValues as Filter;
  const empty = (
    <Typography color="textSecondary" sx={{ px: 2.5, pb: 2.5 }}>
      {target.archive ? "None." : "None yet."}
    </Typography>
  );
  return (
    <Paper component="section" aria-label={relation.label} variant="outlined" sx={{ overflow: "hidden" }}>
      <Stack
        direction="row"
        sx={{ alignItems: "center", flexWrap: "wrap", gap: 1, minHeight: 52, py: 1, pl: 2.5, pr: 1.5 }}
      >
        <Typography variant="h2" sx={{ mr: "auto" }}>
          {relation.label}
        </Typography>
        <ArchiveSwitch resource={target} />
        {target.can.create && key.writable !== "never" && takesChildren(parent, target, key.name) && (
          <Button
            component={Link}
            to={paths.create(target.path, { [key.name]: String(parent.id) })}
            size="small"
            startIcon={<AddIcon />}
          >
            {key.name === target.tree?.field ? "Add child" : `New ${inSentence(target.label)}`}
          </Button>
        )}
      </Stack>
      <RecordTable resource={target} columns={columnsFor(target, filter, columns)} empty={empty} />
    </Paper>
  );
}

export function ChildList(props: Omit<ChildListProps, "columns">): ReactNode {
  const { parent, target, backKey: key } = props;
  const columns = columnsOf(target).filter(({ name }) => name !== key.name);
  return (
    <ListBase
      resource={target.path}
      filter={{ [key.name]: { eq: parent.id } }}
      perPage={10}
      disableAuthentication
      disableSyncWithLocation
      storeKey={false}
      queryOptions={{ meta: { fields: fieldsToRead(target, columns) }, onError: () => undefined }}
    >
      <ChildListCard {...props} columns={columns} />
    </ListBase>
  );
}

interface ChildListsProps {
  readonly resource: ResourceMeta;
  readonly parent: Row;
  /** The relations that a form has as child rows. */
  readonly except?: readonly string[];
}

/** A table for each has-many relation of a record, paged and sorted by the server. */
export function ChildLists({ resource, parent, except = [] }: ChildListsProps): ReactNode {
  return childrenOf(resource, useSession().meta.resources)
    .filter(({ relation }) => !except.includes(relation.name))
    .map((children) => <ChildList key={children.relation.name} parent={parent} {...children} />);
}
