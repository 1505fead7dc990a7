import DataLoader from "dataloader";
import type { FieldNode, GraphQLResolveInfo } from "graphql";
import type { Call } from "../http/call.js";
import { LIMITS } from "../model/limits.js";
import type { ResourceModel } from "../model/model.js";
import type { ResourceClass } from "../model/record-types.js";
import { isFromCustomCode } from "../records/as-declared.js";
import type { RecordData } from "../records/context.js";
import { listRecords } from "../records/list.js";
import { passes, requireScope } from "../records/plan/access.js";
import { everyRecord } from "../records/plan/archived.js";
import { planReading } from "../records/reading.js";
import { keyOf, selectOf } from "./look-ahead.js";
import { resourceOf } from "./operations.js";

type Loader = DataLoader<unknown, unknown>;

/** One selected field, across all the records of a request that it is asked of. */
interface Member {
  readonly key: string;
  readonly open: boolean;
  loader?: Loader;
}

const membersByCall = new WeakMap<Call, WeakMap<readonly FieldNode[], Member>>();

function memberOf(resource: ResourceModel, call: Call, info: GraphQLResolveInfo): Member {
  const members = membersByCall.get(call) ?? new WeakMap<readonly FieldNode[], Member>();
  membersByCall.set(call, members);
  let member = members.get(info.fieldNodes);
  if (!member) {
    const declared = resource.members.get(info.fieldName) ?? resource.idLists.get(info.fieldName);
    const computed = resource.computed.get(info.fieldName);
    const open = [declared, computed, ...(computed?.from ?? [])].every((one) =>
      passes({ user: call.user }, one?.access.read),
    );
    member = { key: keyOf(resource, info.fieldNodes[0] as FieldNode, info), open };
    members.set(info.fieldNodes, member);
  }
  return member;
}

/** Reads the field for many records at once, as the caller. An error is reported once, not for every record. */
function loaderOf(resource: ResourceModel, key: string, call: Call, info: GraphQLResolveInfo): Loader {
  let isCounted = false;
  const load = async (ids: readonly unknown[]): Promise<unknown[]> => {
    try {
      const request = {
        filter: { id: { in: [...new Set(ids)] } },
        archived: everyRecord(resource),
        limit: ids.length,
        select: selectOf(resource, info.fieldNodes, info),
      };
      const { context } = call;
      // The client's filters count once towards its limits. The filter on ids is ours, and does not count.
      if (!isCounted) planReading(context, requireScope(context.caller, resource), request.select);
      isCounted = true;
      const { data } = await listRecords({ ...context, responseBytes: undefined, usage: undefined }, resource, request);
      const values = new Map(data.map((record) => [String(record.id), record[key]]));
      return ids.map((id) => values.get(String(id)) ?? null);
    } catch (error) {
      return ids.map((_, position) => (position === 0 ? error : null));
    }
  };
  return new DataLoader(load, { cache: false, maxBatchSize: LIMITS.pageSize });
}

/** The look-ahead has read the value, unless it is hidden or the record came from a hand-written resolver. */
export function resolveMember(
  type: ResourceClass,
): (record: RecordData, args: unknown, call: Call, info: GraphQLResolveInfo) => unknown {
  return (record, _args, call, info) => {
    const resource = resourceOf(call, type);
    const member = memberOf(resource, call, info);
    // What custom code has read has the version, and the links, that its own client sees.
    const isOwn = (member.key !== "version" && !resource.idLists.has(member.key)) || !isFromCustomCode(record);
    if (member.open && isOwn && record[member.key] !== undefined) return record[member.key];
    member.loader ??= loaderOf(resource, member.key, call, info);
    return member.loader.load(record.id);
  };
}
