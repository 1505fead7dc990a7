import CheckedIcon from "@mui/icons-material/CheckBox";
import UncheckedIcon from "@mui/icons-material/CheckBoxOutlineBlank";
import DownloadIcon from "@mui/icons-material/FileDownloadOutlined";
import UploadIcon from "@mui/icons-material/FileUploadOutlined";
import { Button, Divider, ListSubheader, Menu, MenuItem } from "@mui/material";
import { useMutation } from "@tanstack/react-query";
import { type ReactNode, useState } from "react";
import { useListContext, useNotify } from "react-admin";
import { Link } from "react-router-dom";
import type { Format } from "../../engine/exchange/formats.js";
import type { ResourceMeta } from "../../engine/model/meta.js";
import { type Filter, matching, sortKey } from "../api/data-provider.js";
import { messageOf } from "../api/request.js";
import { choiceIn } from "../archive/archived.js";
import { useColumns } from "../list/views/use-columns.js";
import { paths } from "../model/paths.js";
import { inSentence } from "../model/wording.js";
import { download, type Query } from "./transfer.js";

const FORMATS: Readonly<Record<Format, string>> = {
  xlsx: "Excel workbook",
  csv: "CSV",
  tsv: "Tab-separated text",
  json: "JSON",
  jsonl: "JSON Lines",
};

/** JSON is for programs, and keeps the API's names and ids. */
const FOR_PEOPLE = { headings: "labels", relations: "titles" };

export const canImport = ({ can }: ResourceMeta): boolean => can.create || can.update;

interface ExchangeButtonsProps {
  readonly resource: ResourceMeta;
  /** The keys that go before the list's own sort, to keep groups together. */
  readonly sortFirst?: readonly (string | undefined)[];
}

/** Inside a list, whose columns, filter and sort an export follows. */
export function ExchangeButtons({ resource, sortFirst = [] }: ExchangeButtonsProps): ReactNode {
  const { filterValues, sort } = useListContext();
  const notify = useNotify();
  const [anchor, setAnchor] = useState<HTMLElement>();
  const { columns } = useColumns(resource);
  const [takesAll, setTakesAll] = useState(false);
  // Without its version, such a record could not be imported again.
  const fields = takesAll
    ? undefined
    : [...columns.map(({ name }) => name), ...(resource.requireVersion ? ["version"] : [])].join();
  const Mark = takesAll ? CheckedIcon : UncheckedIcon;
  const chosen = matching(filterValues as Filter) as Query;
  const choice = choiceIn(resource, filterValues as Filter);
  const keys = [...new Set([...sortFirst, sort.field])].map((key) => (key === sort.field ? sortKey(sort) : key));
  const { mutate, isPending } = useMutation({
    mutationFn: (format: string) =>
      download(
        resource.path,
        { ...chosen, sort: keys.filter(Boolean).join(), fields, format, ...(!format.startsWith("json") && FOR_PEOPLE) },
        {},
      ),
    onError: (error) => notify(<>{messageOf(error)}</>, { type: "error" }),
  });
  return (
    <>
      {canImport(resource) && (
        <Button color="inherit" component={Link} to={paths.import(resource.path)} startIcon={<UploadIcon />}>
          Import
        </Button>
      )}
      <Button
        color="inherit"
        startIcon={<DownloadIcon />}
        loading={isPending}
        loadingPosition="start"
        aria-haspopup="menu"
        onClick={({ currentTarget }) => setAnchor(currentTarget)}
      >
        Export
      </Button>
      {anchor && (
        <Menu open anchorEl={anchor} transitionDuration={0} onClose={() => setAnchor(undefined)} sx={{ mt: 0.75 }}>
          <ListSubheader sx={{ lineHeight: "32px", bgcolor: "transparent" }}>
            All {chosen.q || chosen.filter ? "matching " : ""}
            {resource.archive && choice !== "all" && (choice ? "archived " : "active ")}
            {inSentence(resource.pluralLabel)}, as
          </ListSubheader>
          {Object.entries(FORMATS).map(([format, label]) => (
            <MenuItem
              key={format}
              onClick={() => {
                setAnchor(undefined);
                mutate(format);
              }}
            >
              {label}
            </MenuItem>
          ))}
          <Divider />
          <MenuItem role="menuitemcheckbox" aria-checked={takesAll} onClick={() => setTakesAll(!takesAll)}>
            <Mark fontSize="small" color={takesAll ? "primary" : "action"} sx={{ mr: 1 }} />
            With hidden columns
          </MenuItem>
        </Menu>
      )}
    </>
  );
}
