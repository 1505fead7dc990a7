import { apiError, badRequest, msg } from "../../model/message.js";
import type { ResourceModel } from "../../model/model.js";
import type { Context, RecordData } from "../../records/context.js";
import { countRecords, planRows } from "../../records/list.js";
import { requireScope } from "../../records/plan/access.js";
import { planSelection } from "../../records/plan/plan-selection.js";
import { planSort } from "../../records/plan/sort.js";
import type { ListRequest } from "../../records/requests.js";
import type { Format } from "../formats.js";
import { columnsOf, type FileWriter } from "./columns.js";
import { withLabels } from "./labels.js";
import { pagesOf } from "./pages.js";
import { RelationTitles } from "./relation-titles.js";
import { delimited, jsonArray, jsonLines } from "./text-files.js";

export interface ExportRequest extends Pick<ListRequest, "filter" | "archived" | "q" | "sort"> {
  readonly format: Format;
  readonly fields?: readonly string[];
  readonly headings?: "names" | "labels";
  readonly relations?: "ids" | "titles";
}

export function readStyle(
  given: Partial<Record<"headings" | "relations", string>>,
): Pick<ExportRequest, "headings" | "relations"> {
  const { headings = "names", relations = "ids" } = given;
  if (headings !== "names" && headings !== "labels")
    throw badRequest("headings", msg`export.badHeadings: Must be names or labels.`);
  if (relations !== "ids" && relations !== "titles")
    throw badRequest("relations", msg`export.badRelations: Must be ids or titles.`);
  return { headings, relations };
}

const SHEET_ROWS = 1_048_575;
const TEXT_WRITERS = { csv: delimited(","), tsv: delimited("\t"), json: jsonArray, jsonl: jsonLines };

async function writerFor(context: Context, resource: ResourceModel, request: ExportRequest): Promise<FileWriter> {
  if (request.format !== "xlsx") return TEXT_WRITERS[request.format];
  if ((await countRecords(context, resource, request)) > SHEET_ROWS) {
    const message = msg`export.tooManyRows: A sheet holds at most ${{ limit: SHEET_ROWS }} rows. Narrow the filter, or export CSV.`;
    throw apiError("TOO_LARGE", message);
  }
  return (await import("./workbook.js")).workbook;
}

/** Any error comes before the first byte: the request is checked, and the first page read. */
export async function exportFile(
  context: Context,
  resource: ResourceModel,
  request: ExportRequest,
  onProgress?: (done: number) => void,
): Promise<AsyncGenerator<Uint8Array>> {
  const scope = requireScope(context.caller, resource);
  // Without its version, such a record could not be imported again.
  const { fields = resource.requireVersion ? ["*", "version"] : ["*"] } = request;
  const selection = planSelection(scope, { fields });
  const named = columnsOf(selection, fields);
  if (named.length === 0) throw badRequest("fields", msg`export.noFields: Names no field that a file can hold.`);
  const titles = request.relations === "titles" ? new RelationTitles(context, scope, named, request.format) : undefined;
  const typed = titles?.columns ?? named;
  const columns = request.headings === "labels" ? withLabels(context.caller, resource, typed) : typed;
  const sort = planSort(scope, request.sort);
  const pages = pagesOf(context, { resource, selection, sort, where: planRows(scope, request) });
  const write = await writerFor(context, resource, request);
  let page = await pages.next();

  async function* counted(): AsyncGenerator<RecordData[]> {
    let done = 0;
    for (; !page.done; page = await pages.next()) {
      await titles?.replaceIds(page.value);
      yield page.value;
      onProgress?.((done += page.value.length));
    }
  }
  return write(columns, counted(), resource.pluralLabel);
}
