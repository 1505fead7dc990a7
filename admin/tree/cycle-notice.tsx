import { Alert, Button } from "@mui/material";
import type { ReactNode } from "react";
import { Link } from "react-router-dom";
import type { ResourceMeta } from "../../engine/model/meta.js";
import { IS_ROOT } from "../../engine/model/tree.js";
import { useCount, useGroups } from "../api/use-groups.js";
import { paths } from "../model/paths.js";
import { countOf } from "../model/wording.js";

const BELOW_NO_ROOT = { not: { id: { withinMatching: { [IS_ROOT]: { eq: true } } } } };
/** The search walks the whole tree. */
const LARGEST_SEARCHED = 10_000;

/** Another application can leave records that are each other's parents. No root leads to them. */
export function CycleNotice({ resource }: { readonly resource: ResourceMeta }): ReactNode {
  const isSmall = (useCount(resource.path) ?? Infinity) <= LARGEST_SEARCHED;
  const count = useGroups(resource.path, { filter: BELOW_NO_ROOT }, isSmall).data?.[0]?.count;
  if (!count) return null;
  const show = (
    <Button component={Link} to={paths.list(resource.path, BELOW_NO_ROOT)} color="inherit" size="small">
      Show
    </Button>
  );
  return (
    <Alert severity="warning" action={show} sx={{ mb: 2 }}>
      The tree leaves out {countOf(resource, count)}, in or below a cycle of parents. To mend it, give one record of the
      cycle another parent.
    </Alert>
  );
}
