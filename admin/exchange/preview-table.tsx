import {
  Button,
  Table,
  TableBody,
  TableCell,
  TableContainer,
  TableHead,
  TableRow,
  TextField,
  Typography,
} from "@mui/material";
import { Fragment, type ReactNode } from "react";
import type { Preview, PreviewColumn } from "../../engine/exchange/import/preview-shape.js";
import { inPanelWords } from "./import-wording.js";
import type { Import } from "./use-import.js";

interface Props {
  readonly state: Import;
  readonly preview: Preview;
}

const UNKNOWN = "?";

function ColumnHead({ state, preview, column }: Props & { readonly column: PreviewColumn }): ReactNode {
  const { header, field } = column;
  const value = Object.hasOwn(state.columns, header) ? state.columns[header] : (field ?? UNKNOWN);
  const problem = preview.problems.find(
    (one) => one.column === header && !preview.rows.some(({ line }) => line === one.line),
  );
  return (
    <TableCell sx={{ verticalAlign: "top", minWidth: 170, whiteSpace: "normal", py: 1.5 }}>
      <Typography variant="body2" noWrap sx={{ fontWeight: 600, mb: 0.75, maxWidth: 260 }}>
        {header}
      </Typography>
      <TextField
        select
        fullWidth
        size="small"
        margin="none"
        value={value}
        disabled={state.isLocked}
        error={value === UNKNOWN || problem !== undefined}
        helperText={problem && inPanelWords(problem.message)}
        onChange={({ target }) => state.setColumn(header, target.value)}
        slotProps={{ select: { native: true }, htmlInput: { "aria-label": `Field for ${header}` } }}
      >
        {value === UNKNOWN && <option value={UNKNOWN}>Choose a field…</option>}
        <option value="">Leave out</option>
        {preview.fields
          .filter(({ name, readOnly }) => name === value || (!readOnly && name !== "version"))
          .map(({ name, label, readOnly }) => (
            <option key={name} value={name}>
              {readOnly ? `${label} (read-only, ignored)` : label}
            </option>
          ))}
      </TextField>
    </TableCell>
  );
}

function PreviewRow({
  state,
  preview,
  row: { line, cells },
}: Props & { readonly row: Preview["rows"][number] }): ReactNode {
  const { columns } = preview;
  const { cells: edited, isLeftOut = false } = state.edits[line] ?? {};
  const problems = isLeftOut ? [] : preview.problems.filter((one) => one.line === line);
  // A separator too many shifts the cells after it, so any of them may be wrong.
  const isShifted =
    preview.headerLine !== 0 &&
    problems.some(({ column }) => columns.some(({ header, isUnnamed }) => isUnnamed && header === column));
  const isOpen = !isLeftOut && (isShifted || edited !== undefined);
  const others = problems.filter(({ column }) => !columns.some(({ header }) => header === column));
  return (
    <Fragment>
      <TableRow sx={{ "& > td": { verticalAlign: problems.length > 0 ? "top" : "middle" } }}>
        <TableCell
          sx={{ color: problems.length > 0 ? "error.main" : "text.secondary", py: problems.length > 0 ? 2 : undefined }}
        >
          {line}
        </TableCell>
        {columns.map(({ header, field, isSecret }, position) => {
          const text = (edited && Object.hasOwn(edited, header) ? edited[header] : cells[position]) ?? "";
          const problem = problems.find(({ column }) => column === header);
          // An input would join the lines of a cell, or save the shortened form of a long one.
          if (!problem && (!isOpen || (!Object.hasOwn(edited ?? {}, header) && /[\r\n]|…$/.test(text)))) {
            const look = { maxWidth: 260, overflow: "hidden", textOverflow: "ellipsis", whiteSpace: "pre" };
            return (
              <TableCell
                key={header}
                sx={{
                  ...look,
                  color: field && !isLeftOut ? undefined : "text.secondary",
                  textDecoration: isLeftOut ? "line-through" : undefined,
                  py: problems.length > 0 ? 2 : undefined,
                }}
              >
                {text.replace(/\r\n?|\n/g, " ↵ ")}
              </TableCell>
            );
          }
          return (
            <TableCell key={header} sx={{ whiteSpace: "normal", py: 1 }}>
              <TextField
                key={text}
                fullWidth
                size="small"
                margin="none"
                defaultValue={text}
                // An edit travels in the address, which is no place for a password.
                disabled={state.isLocked || isSecret}
                error={problem !== undefined}
                helperText={problem && inPanelWords(problem.message)}
                onBlur={({ target }) => target.value !== text && state.editCell(line, header, target.value)}
                onKeyDown={({ key, target }) => key === "Enter" && (target as HTMLElement).blur()}
                slotProps={{ htmlInput: { "aria-label": `${header} on line ${line}` } }}
              />
            </TableCell>
          );
        })}
        <TableCell align="right" sx={{ py: problems.length > 0 ? 1.5 : undefined }}>
          {(problems.length > 0 || line in state.edits) && (
            <Button
              size="small"
              color="inherit"
              disabled={state.isLocked}
              aria-label={`${isLeftOut ? "Put back" : "Leave out"} line ${line}`}
              onClick={() => state.leaveOut(line, !isLeftOut)}
              sx={{ whiteSpace: "nowrap" }}
            >
              {isLeftOut ? "Put back" : "Leave out"}
            </Button>
          )}
        </TableCell>
      </TableRow>
      {others.length > 0 && (
        <TableRow>
          <TableCell />
          <TableCell colSpan={columns.length + 1} sx={{ color: "error.main" }}>
            {others.map(({ column, message }) => `${column ? `${column}: ` : ""}${inPanelWords(message)}`).join(" ")}
          </TableCell>
        </TableRow>
      )}
    </Fragment>
  );
}

export function PreviewTable(props: Props): ReactNode {
  const { columns, rows } = props.preview;
  return (
    <TableContainer tabIndex={0}>
      <Table size="small" aria-label="Preview">
        <TableHead>
          <TableRow>
            <TableCell sx={{ width: 56, verticalAlign: "top", py: 1.5 }}>Line</TableCell>
            {columns.map((column) => (
              <ColumnHead key={column.header} {...props} column={column} />
            ))}
            <TableCell component="td" sx={{ width: 0 }} />
          </TableRow>
        </TableHead>
        <TableBody>
          {rows.map((row) => (
            <PreviewRow key={row.line} {...props} row={row} />
          ))}
        </TableBody>
      </Table>
    </TableContainer>
  );
}
