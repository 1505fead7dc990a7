import type { ResourceModel } from "../../model/model.js";
import { readQuery, withArchived } from "../../rest/query.js";
import { type ExportRequest, readStyle } from "../export/export-file.js";
import { MEDIA_TYPES } from "../formats.js";
import { readFormat } from "../import/options.js";

const PARAMETERS = ["format", "filter", "q", "sort", "fields", "headings", "relations"];

export function readExportRequest(resource: ResourceModel, queryString: string): ExportRequest {
  const query = readQuery(queryString, withArchived(PARAMETERS, resource));
  const { filter, archived, sort } = query.rows();
  return {
    format: readFormat(query.text("format") ?? "csv"),
    filter,
    archived,
    sort,
    q: query.text("q"),
    fields: query.names("fields"),
    ...readStyle({ headings: query.text("headings"), relations: query.text("relations") }),
  };
}

export function downloadOf({ path }: ResourceModel, { format }: ExportRequest): { type: string; disposition: string } {
  return { type: MEDIA_TYPES[format], disposition: `attachment; filename="${encodeURIComponent(path)}.${format}"` };
}
