import AddIcon from "@mui/icons-material/Add";
import DeleteIcon from "@mui/icons-material/DeleteOutline";
import UndoIcon from "@mui/icons-material/Undo";
import {
  Alert,
  Box,
  Button,
  FormHelperText,
  IconButton,
  Stack,
  Table,
  TableBody,
  TableCell,
  TableContainer,
  TableHead,
  TableRow,
  Typography,
} from "@mui/material";
import { type ReactNode, useImperativeHandle, useRef } from "react";
import { flushSync } from "react-dom";
import type { Member } from "../model/members.js";
import { mayDo } from "../model/row.js";
import { inSentence } from "../model/wording.js";
import { CellInput, cellWidthOf, changedTint } from "../rows/cell-input.js";
import { startOf } from "../rows/row-edits.js";
import { MemberValue } from "../widgets/member-value.js";
import { widgetOf } from "../widgets/registry.js";
import type { InputProps } from "../widgets/widget.js";
import type { ChildTable } from "./child-edits.js";
import { isRequired, isWritable } from "./drafts.js";
import { revealError } from "./reveal-error.js";
import { type ChildLine, useChildRows } from "./use-child-rows.js";

// On a phone the table is wider than the screen, and scrolls sideways.
const scroller = {
  position: "relative",
  containerType: "inline-size",
  // A phone held sideways has little room above the footer, so an error is scrolled right up to the top bar.
  "@media (max-height: 480px)": { "& td, & [role=alert]": { scrollMarginTop: "-40px" } },
};
const inView = { position: "sticky", left: 4, maxWidth: "calc(100cqw - 8px)", whiteSpace: "normal" };

function Line({ line, table }: { readonly line: ChildLine; readonly table: ChildTable }): ReactNode {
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
            sx={{ "&&": { px: 2, py: 1.5 }, textDecoration: removed ? "line-through" : undefined }}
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

function Rows({ input, table }: { readonly input: InputProps; readonly table: ChildTable }): ReactNode {
  const body = useRef<HTMLTableSectionElement>(null);
  const firstMarked = (): HTMLInputElement | null =>
    body.current?.querySelector("[aria-invalid=true], [role=alert] button") ?? null;
  const rows = useChildRows(input, table, () => revealError(firstMarked()));
  const { lines, isLoading, error, page, hasNextPage, setPage, add } = rows;
  // That is where the form goes after a failed save.
  useImperativeHandle<HTMLInputElement | null, HTMLInputElement | null>(input.inputRef, firstMarked);
  const { label } = input.member;
  const removed = lines.filter((line) => line.removed).length;

  function addAndFocus(): void {
    flushSync(add);
    body.current?.lastElementChild?.querySelector<HTMLElement>("input, select, textarea")?.focus();
  }

  return (
    <Box component="section" aria-label={label} sx={{ pt: 2.5, borderTop: 1, borderColor: "divider" }}>
      <Typography variant="h2" sx={{ mb: 1 }}>
        {label}
      </Typography>
      {error && <Alert severity="error">{error.message}</Alert>}
      {lines.length === 0 && !error && (
        <Typography color="textSecondary">{isLoading ? "Loading…" : "None yet."}</Typography>
      )}
      {lines.length > 0 && (
        <TableContainer sx={scroller}>
          <Table size="small" aria-label={label}>
            <TableHead>
              <TableRow>
                {table.cells.map((member) => (
                  <TableCell key={member.name} align={widgetOf(member).align} sx={{ minWidth: cellWidthOf(member) }}>
                    {member.label}
                  </TableCell>
                ))}
                {table.derived.map((member) => (
                  <TableCell key={member.name} align={widgetOf(member).align}>
                    {member.label}
                  </TableCell>
                ))}
                <TableCell aria-label="Actions" />
              </TableRow>
            </TableHead>
            <TableBody ref={body}>
              {lines.map((line) => (
                <Line key={line.key} line={line} table={table} />
              ))}
            </TableBody>
          </Table>
        </TableContainer>
      )}
      {removed > 0 && (
        <FormHelperText role="status">
          Saving deletes the {removed === 1 ? "row that is" : `${removed} rows that are`} struck out.
        </FormHelperText>
      )}
      <Stack direction="row" sx={{ flexWrap: "wrap", gap: 1, mt: 1.5 }}>
        {table.mayAdd && (
          <Button size="small" startIcon={<AddIcon />} onClick={addAndFocus}>
            Add {inSentence(table.target.label)}
          </Button>
        )}
        {(page > 1 || hasNextPage) && (
          <>
            <Button
              size="small"
              color="inherit"
              disabled={page === 1}
              onClick={() => setPage(page - 1)}
              sx={{ ml: "auto" }}
            >
              Previous
            </Button>
            <Button size="small" color="inherit" disabled={!hasNextPage} onClick={() => setPage(page + 1)}>
              Next
            </Button>
          </>
        )}
      </Stack>
    </Box>
  );
}

/** The input for a has-many relation: its records as rows, saved in one transaction with their parent. */
export function ChildRows(input: InputProps): ReactNode {
  const { children } = input.member;
  return children && <Rows input={input} table={children} />;
}
