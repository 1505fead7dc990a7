import { TableCell, TableRow } from "@mui/material";
import type { ReactNode } from "react";
import type { ResourceMeta, RoleMeta } from "../../engine/model/meta.js";
import { ActionRight } from "./rights.js";

interface ActionRightsProps {
  readonly resource: ResourceMeta;
  readonly roles: readonly RoleMeta[];
}

/** A row for each of a resource's actions, under the resource's own. */
export function ActionRights({ resource: { path, pluralLabel, actions }, roles }: ActionRightsProps): ReactNode {
  // The roles also name those that this administrator may not run.
  return Object.keys(roles[0]?.actions?.[path] ?? {}).map((name) => {
    const label = actions?.find((action) => action.name === name)?.label ?? name;
    return (
      <TableRow key={name} sx={{ height: 36 }}>
        <TableCell component="th" scope="row" aria-label={`${pluralLabel}: ${label}`} sx={{ pl: 5.75 }}>
          {label}
        </TableCell>
        {roles.map((role) => (
          <TableCell key={role.name}>
            <ActionRight reach={role.actions?.[path]?.[name] ?? "none"} />
          </TableCell>
        ))}
      </TableRow>
    );
  });
}
