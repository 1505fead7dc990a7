import TreeIcon from "@mui/icons-material/AccountTreeOutlined";
import ListIcon from "@mui/icons-material/FormatListBulleted";
import CollapseIcon from "@mui/icons-material/UnfoldLess";
import { Button } from "@mui/material";
import type { ReactNode } from "react";
import { ListContextProvider, useListContext } from "react-admin";
import type { ResourceMeta } from "../../engine/model/meta.js";
import { Pager } from "../list/pager.js";
import { useListParameter } from "../list/use-list-parameter.js";
import type { Row } from "../model/row.js";
import { iconOnly } from "../shell/icon-only.js";
import { CycleNotice } from "./cycle-notice.js";
import { RestRow } from "./rest-row.js";
import type { TreeShape, TreeView } from "./slots.js";
import { flatRow, nestedRow } from "./tree-row.js";
import { useLevels } from "./use-levels.js";
import { closeAll, useOpenRecords } from "./use-open-records.js";

interface TreeListProps {
  readonly resource: ResourceMeta;
  readonly shape: TreeShape;
  /** What is read of each record. */
  readonly fields: readonly string[];
  readonly children: (tree: TreeView) => ReactNode;
}

function ViewSwitch({ isNested }: { readonly isNested: boolean }): ReactNode {
  const [, setView] = useListParameter("view");
  const label = isNested ? "Flat list" : "Tree";
  return (
    <Button
      color="inherit"
      startIcon={isNested ? <ListIcon /> : <TreeIcon />}
      title={label}
      onClick={() => setView(isNested ? "flat" : undefined)}
    >
      {label}
    </Button>
  );
}

/** The list around it holds the roots. The one inside holds every row on screen, so that all can be ticked and edited. */
export function TreeList({ resource, shape: { kind }, fields, children }: TreeListProps): ReactNode {
  const list = useListContext<Row>();
  const isNested = kind === "nested";
  const roots = (isNested && list.data) || [];
  const lines = useLevels({ resource, fields, sort: list.sort }, roots, useOpenRecords(resource.path));
  const records = lines.filter((line) => line.row !== undefined);
  const byId = new Map(records.map((line) => [line.row.id, line]));

  const nested: TreeView["nested"] = {
    lines: (renderRow, spans) =>
      lines.map((line) =>
        line.row ? (
          renderRow(line.row)
        ) : (
          <RestRow key={`\0${line.parent.id}`} resource={resource} line={line} spans={spans} />
        ),
      ),
    pager: (
      <ListContextProvider value={list}>
        <Pager label={resource.pluralLabel} />
      </ListContextProvider>
    ),
  };
  const view: TreeView = {
    controls: (
      <>
        {(isNested || kind === "flat") && <ViewSwitch isNested={isNested} />}
        {isNested && (
          <Button
            color="inherit"
            startIcon={<CollapseIcon />}
            title="Collapse all"
            disabled={!records.some(({ isOpen }) => isOpen)}
            onClick={() => closeAll(resource.path)}
            sx={iconOnly}
          >
            Collapse all
          </Button>
        )}
      </>
    ),
    rowOf(row) {
      const line = byId.get(row.id);
      return line ? nestedRow(resource, line) : flatRow(resource, row);
    },
    nested: isNested ? nested : undefined,
  };
  const shown = isNested && list.data ? { ...list, data: records.map(({ row }) => row) } : list;
  return (
    <ListContextProvider value={shown}>
      {isNested && <CycleNotice resource={resource} />}
      {children(view)}
    </ListContextProvider>
  );
}
