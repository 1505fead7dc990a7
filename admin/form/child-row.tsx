import DeleteIcon from "@mui/icons-material/DeleteOutline";
import UndoIcon from "@mui/icons-material/Undo";
import { Alert, Button, IconButton, TableCell, TableRow, Typography } from "@mui/material";
import type { ReactNode } from "react";
import type { Member } from "../model/members.js";
import { mayDo } from "../model/row.js";
import { CellInput, changedTint } from "../rows/cell-input.js";
import { startOf } from "../rows/row-edits.js";
import { MemberValue } from "../widgets/member-value.js";
import { widgetOf } from "../widgets/registry.js";
import type { ChildTable } from "./child-edits.js";
import { isRequired, isWritable } from "./drafts.js";
import type { ChildLine } from "./use-child-rows.js";

const inView = { position: "sticky", left: 4, maxWidth: "calc(100cqw - 8px)", whiteSpace: "normal" };

/** One child in its parent's form. */
export function ChildRow({ line, table }: { readonly line: ChildLine; readonly table: ChildTable }): ReactNode {
  const { target, cells, derived } = table;
  const { row, name, drafts, removed, messages } = line;
  const isFixed = row !== undefined && (removed || !mayDo(target, "update", row));
  const isShown = (member: Member): boolean => isFixed || !isWritable(member, row);
  const aboutRow = messages[""] ?? (removed ? Object.values(messages).join(" ") : undefined);
  return (
    <>
      <TableRow sx={{ height: 46, "& > td": { verticalAlign: isFixed ? "middle" : "top", border: 0 } }}>
        {cells.map((member) => (
          <TableCell
            key={member.name}
            align={widgetOf(member).align}
            sx={{
              "&&": { p: 0.5, px: isShown(member) ? 2 : 0.5, verticalAlign: isShown(member) ? "middle" : undefined },
              textDecoration: removed ? "line-through" : undefined,
              "&& .MuiInputBase-root": member.name in drafts ? { bgcolor: changedTint } : {},
            }}
          >
            {row && isShown(member) ? (
              <MemberValue member={member} row={row} compact />
            ) : (
              <CellInput
                rowName={name}
                member={member}
                row={row}
                draft={drafts[member.name] ?? startOf(member, row)}
                onChange={(draft) => line.change(member, draft)}
                required={isRequired(member, row)}
                error={messages[member.name]}
              />
            )}
          </TableCell>
        ))}
        {derived.map((member) => (
          <TableCell
            key={member.name}
            align={widgetOf(member).align}
            sx={{ "&&": { px: 1.5, py: 1.625 }, textDecoration: removed ? "line-through" : undefined }}
          >
            {/* Only the database can work it out, so it would be wrong beside a changed cell. */}
            {row && Object.keys(drafts).length === 0 ? (
              <MemberValue member={member} row={row} compact />
            ) : (
              <Typography variant="body2" color="textSecondary" noWrap>
                After saving
              </Typography>
            )}
          </TableCell>
        ))}
        <TableCell sx={{ "&&": { px: 0.5, py: 0.875 }, width: 0 }}>
          {(!row || mayDo(target, "delete", row)) && (
            <IconButton size="small" aria-label={`${removed ? "Keep" : "Delete"} ${name}`} onClick={line.toggleRemoved}>
              {removed ? <UndoIcon fontSize="small" /> : <DeleteIcon fontSize="small" />}
            </IconButton>
          )}
        </TableCell>
      </TableRow>
      {aboutRow && (
        <TableRow>
          <TableCell colSpan={cells.length + derived.length + 1} sx={{ "&&": { p: 0.5 }, border: 0 }}>
            <Alert
              severity="error"
              sx={inView}
              action={
                <Button size="small" color="inherit" onClick={line.discard}>
                  {removed ? "Keep" : "Discard"}
                </Button>
              }
            >
              {aboutRow}
            </Alert>
          </TableCell>
        </TableRow>
      )}
    </>
  );
}
