import { readBody } from "../http/body.js";
import { json } from "../http/messages.js";
import { bigIntegerType } from "../model/fields/big-integer.js";
import { booleanType } from "../model/fields/boolean.js";
import { textType } from "../model/fields/text.js";
import type { ResourceModel } from "../model/model.js";
import { revertRecord } from "../records/history/go-back.js";
import { readHistory } from "../records/history/read-history.js";
import { restoreRecord } from "../records/history/restore/restore.js";
import { LOG_FILTERS, searchLog } from "../records/history/search-log.js";
import { selectByPaths } from "../records/select-by-paths.js";
import type { Endpoint } from "./endpoint.js";
import { readQuery, readSelect } from "./query.js";
import { readFields } from "./read-fields.js";
import { expectedVersions, recordResponse, withVersion } from "./versions.js";

const PAGING = ["limit", "after"];
const FLAG = { type: booleanType(), optional: true };
const REVERT = {
  change: { type: bigIntegerType() },
  version: { type: textType(), optional: true },
  before: FLAG,
  skipMissing: FLAG,
};

export const LOG_ENDPOINT: Endpoint = {
  method: "GET",
  path: "/history",
  async respond({ context, request }) {
    const query = readQuery(request.query, [...PAGING, ...LOG_FILTERS]);
    const given = ["after", ...LOG_FILTERS].map((name) => [name, query.text(name) || undefined] as const);
    return json(200, await searchLog(context, { ...Object.fromEntries(given), limit: query.number("limit") }));
  },
};

export function historyEndpoints(resource: ResourceModel): Endpoint[] {
  const path = `/${resource.path}/:id`;
  return [
    {
      method: "GET",
      path: `${path}/history`,
      async respond({ context, request }, { id }) {
        const query = readQuery(request.query, PAGING);
        const paging = { limit: query.number("limit"), after: query.text("after") || undefined };
        return json(200, await readHistory(context, resource, id, paging));
      },
    },
    {
      method: "POST",
      path: `${path}/revert`,
      async respond({ context, request }, { id }) {
        const select = readSelect(request.query);
        const body = readFields(await readBody(request), REVERT);
        const options = {
          select: withVersion(select),
          versions: expectedVersions(request.headers["if-match"], body),
          before: body.before === true,
          skipMissing: body.skipMissing === true,
        };
        return recordResponse(200, await revertRecord(context, resource, id, body.change as string, options), select);
      },
    },
    {
      method: "POST",
      path: `${path}/restore`,
      async respond({ context, request }, { id }) {
        const query = readQuery(request.query, ["fields", "include", "alone"]);
        const select = selectByPaths(query.paths());
        const record = await restoreRecord(context, resource, id, await readBody(request), {
          select: withVersion(select),
          alone: query.flag("alone"),
        });
        return recordResponse(200, record, select);
      },
    },
  ];
}
