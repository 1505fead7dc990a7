import { Button, Table, TableBody, TableContainer } from "@mui/material";
import type { ReactNode } from "react";
import { useListContext } from "react-admin";
import { recordActionsOf } from "../actions/open-actions.js";
import { hasCode, messageOf } from "../api/request.js";
import type { Row } from "../model/row.js";
import { Loading } from "../shell/loading.js";
import { Notice } from "../shell/notice.js";
import { LoadFailed } from "../shell/notices.js";
import { onDemand } from "../shell/on-demand.js";
import { GridRow } from "./grid/grid-row.js";
import type { GroupedRowsProps } from "./grouping/grouped-rows.js";
import type { Grouping } from "./grouping/grouping.js";
import { Pager } from "./pager.js";
import { pinLastColumn } from "./pin-last-column.js";
import { placeOfTree, RecordRow, type RowOptions } from "./record-row.js";
import { TableHeader } from "./table-header.js";

const GroupedRows = onDemand<GroupedRowsProps>(
  async () => (await import("./grouping/grouped-rows.js")).GroupedRows,
  null,
);

const scroller = {
  position: "relative",
  containerType: "scroll-state",
  mb: "-1px",
  borderTop: 1,
  borderColor: "divider",
};

interface RecordTableProps extends RowOptions {
  readonly groupBy?: Grouping;
  readonly empty: ReactNode;
}

/** Draws the list in context, be it a resource's own or the children of a record. */
export function RecordTable({ groupBy, empty, ...options }: RecordTableProps): ReactNode {
  const { resource, columns, selection, expand, grid, tree } = options;
  const { data, error, isPlaceholderData, refetch, setFilters, setSort, setPerPage } = useListContext<Row>();

  if (hasCode(error, "BAD_REQUEST")) {
    // An old bookmark may name a field that is gone. Trying again would not help.
    const reset = (): void => {
      setFilters({});
      setSort({ field: "id", order: "ASC" });
      setPerPage(25);
    };
    return (
      <Notice title="This list cannot be shown" detail={messageOf(error)}>
        <Button onClick={reset}>Reset the list</Button>
      </Notice>
    );
  }
  if (error) return <LoadFailed error={error} retry={refetch} />;
  if (!data) return <Loading />;
  if (data.length === 0) return isPlaceholderData ? <Loading /> : empty;
  const Line = grid ? GridRow : RecordRow;
  const renderRow = (row: Row): ReactNode => <Line key={row.id} row={row} {...options} />;
  const gutter = [selection, expand].filter(Boolean).length;
  const hasButtons = !options.grid && recordActionsOf(resource).length > 0;
  const nestedAt = placeOfTree(options);

  return (
    <>
      <TableContainer sx={scroller}>
        <Table
          size="small"
          role={tree?.nested && "treegrid"}
          aria-label={resource.pluralLabel}
          aria-busy={isPlaceholderData}
          sx={{
            whiteSpace: "nowrap",
            opacity: isPlaceholderData ? 0.6 : 1,
            transition: "opacity 150ms 150ms",
            ...(hasButtons && pinLastColumn),
          }}
        >
          <TableHeader columns={columns} selection={selection} expandable={expand !== undefined} />
          {groupBy ? (
            <GroupedRows resource={resource} by={groupBy} columns={columns} gutter={gutter} renderRow={renderRow} />
          ) : (
            <TableBody>
              {tree?.nested?.lines(renderRow, [gutter + nestedAt, columns.length - nestedAt + 1]) ??
                data.map(renderRow)}
            </TableBody>
          )}
        </Table>
      </TableContainer>
      {tree?.nested?.pager ?? <Pager label={resource.pluralLabel} />}
    </>
  );
}
