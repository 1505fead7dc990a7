import AddIcon from "@mui/icons-material/Add";
import {
  Alert,
  Box,
  Button,
  FormHelperText,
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
import { inSentence } from "../model/wording.js";
import { cellWidthOf } from "../rows/cell-input.js";
import { widgetOf } from "../widgets/registry.js";
import type { InputProps } from "../widgets/widget.js";
import type { ChildTable } from "./child-edits.js";
import { ChildRow } from "./child-row.js";
import { revealError } from "./reveal-error.js";
import { useChildRows } from "./use-child-rows.js";

// On a phone the table is wider than the screen, and scrolls sideways.
const scroller = {
  position: "relative",
  containerType: "inline-size",
  // A phone held sideways has little room above the footer, so an error is scrolled right up to the top bar.
  "@media (max-height: 480px)": { "& td, & [role=alert]": { scrollMarginTop: "-40px" } },
};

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
                <ChildRow key={line.key} line={line} table={table} />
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
