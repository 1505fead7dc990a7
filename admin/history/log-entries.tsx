import { Box, Button, Chip, Paper, Stack, Typography } from "@mui/material";
import { Fragment, type ReactNode } from "react";
import type { JsonValue } from "../../engine/model/field-type.js";
import type { LoggedChange } from "../../engine/records/history/show.js";
import { type Member, membersOf } from "../model/members.js";
import { useReadable } from "../model/use-readable.js";
import { timeAndDate } from "../model/wording.js";
import { Loading } from "../shell/loading.js";
import { Notice } from "../shell/notice.js";
import { LoadFailed } from "../shell/notices.js";
import { MemberValue } from "../widgets/member-value.js";
import { type Log, verbOf } from "./use-log.js";

const COLORS = { create: "primary.main", update: "text.primary", delete: "error.main", restore: "info.main" };

const fields = {
  display: "grid",
  gridTemplateColumns: { xs: "100px minmax(0, 1fr)", sm: "160px minmax(0, 1fr)" },
  alignItems: "baseline",
  gap: "4px 16px",
  m: 0,
  typography: "body2",
  overflowWrap: "anywhere",
  "&:not(:empty)": { mt: 1.25 },
};

function Changes({ entry }: { readonly entry: LoggedChange }): ReactNode {
  const resource = useReadable(entry.resource);
  const { action, changes, secretChanged } = entry;
  // The entry shows its own time, so the created and updated stamps are left out.
  const members = (resource ? membersOf(resource) : []).filter(
    ({ name, stamp }) => name in changes && name !== "id" && ["creator", "tenant"].includes(stamp ?? "creator"),
  );
  const hasOtherSecret = resource?.fields.some(({ readable, type }) => !readable && type !== "password");
  const valueOf = (member: Member, side: "from" | "to"): ReactNode => (
    <Box sx={{ maxHeight: 200, overflowY: "auto" }}>
      <MemberValue
        member={member}
        row={{ id: entry.id, [member.name]: changes[member.name]?.[side] as JsonValue }}
        // In its full form, a many-to-many looks up the titles that the log lacks. A list may change at its end.
        compact={member.link?.kind !== "manyToMany" && member.type !== "list"}
      />
    </Box>
  );
  return (
    <Box component="dl" sx={fields}>
      {members.map((member) => (
        <Fragment key={member.name}>
          <Box component="dt" sx={{ color: "text.secondary" }}>
            {member.label}
          </Box>
          <Box component="dd" sx={{ m: 0, display: "flex", flexWrap: "wrap", alignItems: "baseline", columnGap: 1 }}>
            {action === "update" && (
              <>
                <Box component="del" sx={{ color: "text.secondary" }}>
                  {valueOf(member, "from")}
                </Box>{" "}
                <span>→</span>{" "}
              </>
            )}
            {valueOf(member, action === "delete" ? "from" : "to")}
          </Box>
        </Fragment>
      ))}
      {secretChanged && (
        <>
          <Box component="dt" sx={{ color: "text.secondary" }}>
            {hasOtherSecret ? "Secret" : "Password"}
          </Box>
          <Box component="dd" sx={{ m: 0 }}>
            Set. Its value is never logged.
          </Box>
        </>
      )}
    </Box>
  );
}

interface LogEntriesProps {
  readonly log: Log;
  readonly empty: ReactNode;
  /** Names the record, where the entries are about several. */
  readonly subject?: (entry: LoggedChange) => ReactNode;
  readonly action?: (entry: LoggedChange, isNewest: boolean) => ReactNode;
}

export function LogEntries({ log, empty, subject, action }: LogEntriesProps): ReactNode {
  const { entries, error, retry, more, isLoadingMore } = log;
  if (!entries) return error ? <LoadFailed error={error} retry={retry} /> : <Loading />;
  return (
    <Paper variant="outlined">
      {entries.length === 0 &&
        (more ? (
          <Notice title="Nothing so far" detail="There are older changes, which have not been looked through yet." />
        ) : (
          empty
        ))}
      <Box component="ol" aria-label="Changes" sx={{ m: 0, p: 0, listStyle: "none" }}>
        {entries.map((entry, position) => (
          <Box
            component="li"
            key={entry.id}
            sx={{ px: 2.5, py: 1.75, borderTop: position > 0 ? 1 : 0, borderColor: "divider" }}
          >
            <Stack
              direction="row"
              sx={{ alignItems: "center", flexWrap: "wrap", gap: 1, minHeight: 31, overflowWrap: "anywhere" }}
            >
              <Chip label={verbOf(entry)} sx={{ color: COLORS[entry.action] }} />
              {subject?.(entry)}
              <Typography variant="body2" color="textSecondary" sx={{ mr: "auto" }}>
                {entry.user && `by ${entry.user.username} · `}
                <time dateTime={entry.at}>{timeAndDate(entry.at)}</time>
              </Typography>
              {action?.(entry, position === 0)}
            </Stack>
            <Changes entry={entry} />
          </Box>
        ))}
      </Box>
      {error && <LoadFailed error={error} retry={retry} />}
      {more && (
        <Box sx={{ p: 1.5, textAlign: "center", borderTop: entries.length > 0 ? 1 : 0, borderColor: "divider" }}>
          <Button color="inherit" loading={isLoadingMore} onClick={() => void more()}>
            Look further back
          </Button>
        </Box>
      )}
    </Paper>
  );
}
