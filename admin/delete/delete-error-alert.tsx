import { Alert, AlertTitle, Link, Typography } from "@mui/material";
import { Fragment, type ReactNode } from "react";
import { Link as RouterLink } from "react-router-dom";
import type { Referring } from "../../engine/model/delete-dry-run.js";
import type { ResourceMeta } from "../../engine/model/meta.js";
import { paths } from "../model/paths.js";
import { titleOf } from "../model/row.js";
import { useReadable } from "../model/use-readable.js";
import { countOf, groupDigits } from "../model/wording.js";
import { useSession } from "../session/session.js";
import { nameUndeclared } from "./consequences.js";
import type { DeleteError } from "./use-delete-rows.js";

/** "7 order lines: #4, #9 and 5 more". */
function ReferringRecords({ resource: path, count, records }: Referring): ReactNode {
  const resource = useReadable(path);
  if (!resource) return null;
  const more = count - records.length;
  return (
    <Typography variant="body2" sx={{ mt: 0.75 }}>
      {countOf(resource, count)}
      {records.map(({ id, title }, position) => (
        <Fragment key={id}>
          {position === 0 ? ": " : ", "}
          <Link component={RouterLink} to={paths.show(path, id)} color="inherit" underline="always">
            {title}
          </Link>
        </Fragment>
      ))}
      {records.length > 0 && more > 0 && ` and ${groupDigits(String(more))} more`}
    </Typography>
  );
}

export function DeleteErrorAlert({
  resource,
  row,
  message,
  referring,
  undeclared,
}: DeleteError & { readonly resource: ResourceMeta }): ReactNode {
  const { resources } = useSession().meta;
  return (
    <Alert severity="error" sx={{ overflowWrap: "anywhere" }}>
      {row && <AlertTitle>{titleOf(resource, row)}</AlertTitle>}
      {message}
      {referring?.map((one) => (
        <ReferringRecords key={one.resource} {...one} />
      ))}
      {undeclared?.map((rows) => (
        <Typography key={`${rows.resource} ${rows.table}`} variant="body2" sx={{ mt: 0.75 }}>
          {nameUndeclared(rows, resources)}
        </Typography>
      ))}
    </Alert>
  );
}
