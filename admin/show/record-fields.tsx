import { Box, Typography } from "@mui/material";
import type { ReactNode } from "react";
import type { ResourceMeta } from "../../engine/model/meta.js";
import { isIdleMark } from "../archive/archived.js";
import { membersOf } from "../model/members.js";
import type { Row } from "../model/row.js";
import { MemberValue } from "../widgets/member-value.js";
import { widgetOf } from "../widgets/registry.js";

const line = {
  display: "grid",
  columnGap: 2,
  rowGap: 0.75,
  px: 2.5,
  py: 1.375,
  "&:not(:first-of-type)": { borderTop: 1, borderColor: "divider" },
};

interface RecordFieldsProps {
  readonly resource: ResourceMeta;
  readonly row: Row;
  /** Beside a list, under a heading that has the title already. */
  readonly narrow?: boolean;
}

export function RecordFields({ resource, row, narrow = false }: RecordFieldsProps): ReactNode {
  const members = membersOf(resource).filter(
    (member) =>
      member.readable && !(narrow && resource.title.includes(member.name)) && !isIdleMark(resource, member, row),
  );
  return (
    <Box component="dl" sx={{ m: 0 }}>
      {members.map((member) => {
        const tight = widgetOf(member).wide ? "minmax(0, 1fr)" : "100px minmax(0, 1fr)";
        return (
          <Box
            key={member.name}
            sx={{ ...line, gridTemplateColumns: { xs: tight, sm: narrow ? tight : "180px minmax(0, 1fr)" } }}
          >
            <Typography component="dt" color="textSecondary" title={member.description}>
              {member.label}
            </Typography>
            <Typography component="dd" sx={{ overflowWrap: "anywhere" }}>
              <MemberValue member={member} row={row} />
            </Typography>
          </Box>
        );
      })}
    </Box>
  );
}
