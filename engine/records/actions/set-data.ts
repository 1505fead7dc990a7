// What `set` writes, and what `run` may return.
import { type ActionModel, subjectOf } from "../../model/actions.js";
import { isPlainObject } from "../../model/is-object.js";
import type { ResourceModel } from "../../model/model.js";
import { didYouMean } from "../../model/suggest.js";
import { isFromCustomCode } from "../as-declared.js";
import type { RecordData } from "../context.js";

const RESULT_KEYS = ["message", "file", "set"];

export interface RunResult {
  readonly message?: string;
  /** As it was returned. */
  readonly file?: unknown;
  readonly set?: unknown;
}

/** An update passes over these without a word, since a client may send back what it has read. */
function whyUnwritable(resource: ResourceModel, name: string): string | undefined {
  const member = resource.members.get(name) ?? resource.idLists.get(name);
  const writable = [...resource.fields.map((field) => field.name), ...resource.idLists.keys()];
  if (resource.computed.has(name) || resource.derived.has(name))
    return "which is computed. Set the fields that it is made from.";
  if (!member) return `which is no field.${didYouMean(name, writable)}`;
  if (member.kind === "belongsTo") return `which is a relation. Set ${member.field.name}.`;
  if (member.kind === "manyToMany" && name !== member.idsName) return `which is a relation. Set ${member.idsName}.`;
  if (member.kind !== "field") return undefined;
  if (resource.key.has(member)) return "which is part of the key, and never changes. Remove it.";
  return member.stamp && member.stamp !== "creator" ? "which Haricot fills in by itself. Remove it." : undefined;
}

/** Each continues "Invoice's action confirm". */
export function setProblems({ resource }: ActionModel, data: unknown): string[] {
  if (!isPlainObject(data)) return ['has a set that gives no values. Give them like { status: "confirmed" }.'];
  if (resource.view) return ["has set, but its class is read-only. Write another resource in run."];
  return Object.keys(data).flatMap((name) => {
    const reason = whyUnwritable(resource, name);
    return reason ? `sets ${name}, ${reason}` : [];
  });
}

/** A function's values can only be checked when it gives them. */
export function checkedSet(action: ActionModel, data: unknown): RecordData {
  const [problem] = setProblems(action, data);
  if (problem) throw new TypeError(`${subjectOf(action)} ${problem}`);
  return data as RecordData;
}

/** A `run` of one expression gives what its last call does, such as a record or a list of them. That is no result. */
export function readResult(action: ActionModel, returned: unknown): RunResult {
  if (typeof returned === "string") return { message: returned };
  if (typeof returned !== "object" || returned === null || Array.isArray(returned) || isFromCustomCode(returned))
    return {};
  const must = `The run of ${subjectOf(action)} must return nothing, a text, or { message, file, set }.`;
  if (!isPlainObject(returned))
    throw new TypeError(`${must} For a download, return { file: { name: "list.csv", content } }.`);
  const other = Object.keys(returned).find((key) => !RESULT_KEYS.includes(key));
  const message = (returned as RecordData).message ?? undefined;
  if (other === undefined && (message === undefined || typeof message === "string")) return { ...returned, message };
  const isField = other !== undefined && action.resource.members.has(other);
  throw new TypeError(isField ? `${must} To write ${other}, return { set: { ${other} } }.` : must);
}
