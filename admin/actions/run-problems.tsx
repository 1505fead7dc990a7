import { Box, Link } from "@mui/material";
import { useQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { Link as RouterLink } from "react-router-dom";
import type { ActionRun } from "../../engine/model/actions.js";
import { dataProvider } from "../api/data-provider.js";
import { paths } from "../model/paths.js";
import { type Row, titleOf } from "../model/row.js";
import { useReadable } from "../model/use-readable.js";
import { groupDigits } from "../model/wording.js";

const FEW = 3;
const list = { m: 0, mt: 0.75, pl: 2.5, maxHeight: 160, overflowY: "auto", "& li": { py: 0.25 } };

/** The records that a run has skipped or failed on, each with its reason and a link. */
export function RunProblems({ path, run }: { readonly path: string; readonly run: ActionRun }): ReactNode {
  const { problems = [], skipped = 0, failed = 0 } = run;
  const resource = useReadable(path);
  const ids = problems.map(({ id }) => id);
  const meta = { fields: [...new Set(["id", ...(resource?.title ?? [])])] };
  const { data: rows } = useQuery({
    queryKey: [path, "problems", ids],
    queryFn: async ({ signal }) => (await dataProvider.getMany<Row>(path, { ids, meta, signal })).data,
    enabled: resource !== undefined && ids.length > 0,
  });
  if (problems.length === 0) return null;
  const failuresFirst = problems.toSorted((a, b) => a.outcome.localeCompare(b.outcome));
  const unlisted = skipped + failed - problems.length;
  const reasons = (
    <Box component="ul" aria-label="Skipped and failed" sx={list}>
      {failuresFirst.map(({ id, outcome, message }) => {
        const row = rows?.find((one) => String(one.id) === String(id));
        return (
          <li key={id}>
            <Link component={RouterLink} to={paths.show(path, id)} color="inherit" underline="always">
              {row && resource ? titleOf(resource, row) : `#${id}`}
            </Link>{" "}
            {outcome === "failed" ? "failed" : "was skipped"}. {message}
          </li>
        );
      })}
      {unlisted > 0 && <li>And {groupDigits(String(unlisted))} more.</li>}
    </Box>
  );
  if (failed > 0 || skipped <= FEW) return reasons;
  // Skips are usual in a run on a whole filter, and the notice stays above every page.
  return (
    <details>
      <Box component="summary" sx={{ mt: 0.5, width: "fit-content", cursor: "pointer" }}>
        Why they were skipped
      </Box>
      {reasons}
    </details>
  );
}
