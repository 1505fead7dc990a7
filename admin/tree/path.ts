import type { ResourceMeta } from "../../engine/model/meta.js";
import { ANCESTORS } from "../../engine/model/tree.js";
import { markedTitleOf } from "../archive/archived.js";
import { includedRows, type Row } from "../model/row.js";

const MOST_SHOWN = 4;

/** "Europe › Germany", for a record that was read with its ancestors. A long path loses its middle. */
export function pathOf(resource: ResourceMeta, row: Row): string {
  const titles = includedRows(row, ANCESTORS).map((one) => markedTitleOf(resource, one));
  return (titles.length > MOST_SHOWN ? [titles[0], "…", ...titles.slice(2 - MOST_SHOWN)] : titles).join(" › ");
}
