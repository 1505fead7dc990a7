import { Box, ButtonBase, FormHelperText, TableCell } from "@mui/material";
import { type KeyboardEvent, type ReactNode, useEffect, useId, useRef } from "react";
import { changesOf, isRequired } from "../../form/drafts.js";
import { useSettled } from "../../hooks/use-settled.js";
import type { Member } from "../../model/members.js";
import type { Row } from "../../model/row.js";
import { CellInput, cellWidthOf, changedTint } from "../../rows/cell-input.js";
import { baseOf, editOf, startOf } from "../../rows/row-edits.js";
import { MemberValue } from "../../widgets/member-value.js";
import { useLookupResult } from "../../widgets/parts/use-lookup-result.js";
import { widgetOf } from "../../widgets/registry.js";
import { typedText } from "../../widgets/typed-text.js";
import type { Grid } from "./use-grid.js";

const TYPING_PAUSE_MS = 600;

const resting = {
  display: "block",
  width: "100%",
  minHeight: 36,
  px: 1.5,
  border: 1,
  borderColor: "transparent",
  borderRadius: 1,
  font: "inherit",
  textAlign: "inherit" as const,
  cursor: "text",
  "& a": { color: "inherit" },
  "&:hover": { borderColor: "divider", bgcolor: "background.paper" },
};

/** Enter goes down the column, and with Shift up. */
function moveInColumn(event: KeyboardEvent<HTMLElement>, name: string): void {
  const column = [...(event.currentTarget.closest("table")?.querySelectorAll(`[data-cell="${name}"]`) ?? [])];
  column[column.indexOf(event.currentTarget) + (event.shiftKey ? -1 : 1)]?.querySelector("button")?.focus();
}

interface GridCellProps {
  readonly grid: Grid;
  readonly member: Member;
  readonly row: Row;
  readonly rowName: string;
}

/** Becomes an input when it has the focus, so that a page holds one input and not hundreds. */
export function GridCell({ grid, member, row, rowName }: GridCellProps): ReactNode {
  const { name } = member;
  const edit = editOf(grid.edits, row.id);
  const base = baseOf(edit, row);
  const typed = edit?.drafts[name];
  const isActive = grid.active?.id === row.id && grid.active.name === name;
  const { result, isOpen } = useLookupResult(member, typed ?? "", !isActive);
  const { changes, errors } = changesOf([member], edit?.drafts ?? {}, base);
  const stillTyping = useSettled(typed, TYPING_PAUSE_MS) !== typed && isActive;
  const error = edit?.messages?.[name] ?? (stillTyping || isOpen ? undefined : errors[name]);
  const id = useId();
  const input = useRef<HTMLInputElement>(null);
  useEffect(() => {
    if (!isActive) return;
    input.current?.focus();
    if (input.current instanceof HTMLInputElement) input.current.select();
  }, [isActive]);

  function onKeyDown(event: KeyboardEvent<HTMLElement>): void {
    if (event.defaultPrevented || event.nativeEvent.isComposing || event.target instanceof HTMLButtonElement) return;
    if (event.key === "Escape") grid.change(row, member, startOf(member, base));
    if (event.key !== "Enter") return;
    event.preventDefault();
    moveInColumn(event, name);
  }

  const activate = (): void => grid.activate({ id: row.id, name });
  const found = result?.row && member.link?.kind === "belongsTo" && { [member.link.name]: result.row };
  const shown = typed === undefined || !(name in changes) ? base : ({ ...changes, ...found, id: row.id } as Row);
  return (
    <TableCell
      align={widgetOf(member).align}
      data-cell={name}
      onKeyDown={onKeyDown}
      sx={{
        "&&": { px: 0.25, py: 0.25 },
        minWidth: cellWidthOf(member),
        borderInline: ({ palette }) => `1px solid ${palette.divider}`,
        bgcolor: typed === undefined ? undefined : changedTint,
      }}
    >
      {isActive ? (
        <CellInput
          rowName={rowName}
          member={member}
          row={base}
          draft={typed ?? startOf(member, base)}
          onChange={(draft) => grid.change(row, member, draft)}
          required={isRequired(member, base)}
          error={error}
          inputRef={input}
        />
      ) : (
        <>
          <ButtonBase
            aria-labelledby={`${id}name ${id}value`}
            aria-describedby={error && `${id}message`}
            disabled={grid.saving}
            onFocus={activate}
            onClick={activate}
            sx={{
              ...resting,
              ...(error !== undefined && { borderColor: "error.main" }),
              fontWeight: typed === undefined ? undefined : 600,
            }}
          >
            <span
              hidden
              id={`${id}name`}
            >{`${member.label} of ${rowName}${typed === undefined ? "" : ", changed"}:`}</span>
            <Box
              id={`${id}value`}
              inert
              sx={{ maxWidth: 340, ml: widgetOf(member).align && "auto", overflow: "hidden", textOverflow: "ellipsis" }}
            >
              {name in errors ? typedText(member, typed ?? "") : <MemberValue member={member} row={shown} compact />}
            </Box>
          </ButtonBase>
          {error !== undefined && (
            <FormHelperText
              id={`${id}message`}
              error
              sx={{ width: 0, minWidth: "100%", px: 0.5, whiteSpace: "normal" }}
            >
              {error}
            </FormHelperText>
          )}
        </>
      )}
    </TableCell>
  );
}
