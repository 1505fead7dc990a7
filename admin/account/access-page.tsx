import {
  Paper,
  Stack,
  Table,
  TableBody,
  TableCell,
  TableContainer,
  TableHead,
  TableRow,
  Typography,
} from "@mui/material";
import { Fragment, type ReactNode } from "react";
import type { RoleMeta } from "../../engine/model/meta.js";
import { useSession } from "../session/session.js";
import { Page } from "../shell/page.js";
import { ResourceMark } from "../shell/resource-mark.js";
import { AccountLimits } from "./account-limits.js";
import { ActionRights } from "./action-rights.js";
import { Rights, RightsLegend } from "./rights.js";

const countRights = ({ can }: RoleMeta): number =>
  Object.values(can)
    .flatMap(Object.values)
    .filter((reach) => reach !== "none").length;

export default function AccessPage(): ReactNode {
  const { roles: declared = [], resources } = useSession().meta;
  const roles = declared.toSorted((a, b) => countRights(a) - countRights(b));
  return (
    <Page
      title="Who may do what"
      description="As the classes declare it. A role has the rights of those that it includes."
      maxWidth={1_400}
    >
      <TableContainer component={Paper} variant="outlined" tabIndex={0} role="region" aria-label="Rights by role">
        <Table size="small" sx={{ "& tbody tr:last-child > *": { border: 0 } }}>
          <TableHead>
            <TableRow sx={{ height: 40 }}>
              <TableCell>Resource</TableCell>
              {roles.map(({ name }) => (
                <TableCell key={name} sx={{ minWidth: 130 }}>
                  {name ?? "Not signed in"}
                </TableCell>
              ))}
            </TableRow>
          </TableHead>
          <TableBody>
            {resources.map((resource) => (
              <Fragment key={resource.path}>
                <TableRow sx={{ height: 48 }}>
                  <TableCell component="th" scope="row">
                    <Stack
                      direction="row"
                      sx={{ alignItems: "center", gap: 1.25, fontWeight: 550, whiteSpace: "nowrap" }}
                    >
                      <ResourceMark resource={resource} />
                      {resource.pluralLabel}
                    </Stack>
                  </TableCell>
                  {roles.map((role) => (
                    <TableCell key={role.name}>
                      <Rights role={role} path={resource.path} />
                    </TableCell>
                  ))}
                </TableRow>
                <ActionRights resource={resource} roles={roles} />
              </Fragment>
            ))}
          </TableBody>
        </Table>
      </TableContainer>
      <RightsLegend />
      <Typography variant="body2" color="textSecondary" sx={{ mt: 1.5 }}>
        “Some” means the records that a row rule allows, such as the user's own. Field rules and URL rules can narrow a
        right further.
      </Typography>
      <AccountLimits />
    </Page>
  );
}
