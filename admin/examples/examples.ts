import { exampleValue, fieldToChange } from "../../engine/model/examples/example-value.js";
import type { JsonValue } from "../../engine/model/field-type.js";
import type { ActionMeta, ResourceMeta } from "../../engine/model/meta.js";
import { targetOf } from "../api/target.js";
import { type Member, membersOf } from "../model/members.js";
import type { Row } from "../model/row.js";

export interface Example {
  readonly title: string;
  readonly text: string;
}

interface Subject {
  readonly resource: ResourceMeta;
  /** Supplies values that are known to be valid. Its id is never used, or a pasted call could delete it. */
  readonly row?: Row;
  readonly username: string;
  /** The one that an administrator has chosen. */
  readonly tenant?: string | null;
  /** Chooses the values of unique fields. */
  readonly variant: number;
}

type Entries = readonly (readonly [Member, JsonValue])[];

function bodiesFor({ resource, row, variant }: Subject): { created: Entries; changed: Entries } {
  const writable = membersOf(resource)
    .filter((member) => member.writable !== "never")
    .map((member) => ({ ...member, unique: member.unique || member.name === "id", refers: member.link !== undefined }));
  const needed = writable.filter(({ required, hasDefault }) => required && !hasDefault);
  const changed = fieldToChange(writable.filter((member) => member.writable === "always"));
  const withValue = (member: (typeof writable)[number], offset: number): Entries[number] => [
    member,
    (member.unique ? undefined : row?.[member.name]) ?? exampleValue(member, variant + offset),
  ];
  return { created: needed.map((member) => withValue(member, 0)), changed: changed ? [withValue(changed, 1)] : [] };
}

/** A value for each of an action's inputs that may not be left out. */
function inputFor({ input = [] }: ActionMeta): Entries {
  const needed = input.filter(({ required, hasDefault }) => required && !hasDefault);
  return needed.map((field) => [field, exampleValue({ ...field, refers: field.relation !== undefined })]);
}

const quoted = (text: string): string => `'${text.replaceAll("'", `'\\''`)}'`;
const tenantHeader = ({ tenant }: Subject): string[] =>
  tenant ? [`Haricot-Tenant: ${encodeURIComponent(tenant)}`] : [];
const jsonBody = (body: object): string[] => [
  "-H 'Content-Type: application/json'",
  `-d ${quoted(JSON.stringify(body))}`,
];
const byName = (entries: Entries): object => Object.fromEntries(entries.map(([{ name }, value]) => [name, value]));

export function restExamples(
  subject: Subject,
  origin: string,
  query: Readonly<Record<string, string | number | undefined>>,
): Example[] {
  const { path, can, requireVersion, actions = [] } = subject.resource;
  const { created, changed } = bodiesFor(subject);
  const [all, one] = [`${origin}/api/${path}`, `"${origin}/api/${path}/$ID"`];
  const example = (title: string, ...parts: string[]): Example => ({ title, text: `curl ${parts.join(" \\\n  ")}` });
  const headers = [
    '-H "Authorization: Bearer $TOKEN"',
    ...tenantHeader(subject).map((header) => `-H ${quoted(header)}`),
  ];
  const guarded = requireVersion ? [...headers, '-H "If-Match: \\"$VERSION\\""'] : headers;
  const parameters = Object.entries(query).flatMap(([name, value]) =>
    value ? `--data-urlencode ${quoted(`${name}=${value}`)}` : [],
  );
  const list = targetOf("GET", path, query);
  const credentials = { username: subject.username, password: "<your password>" };
  function run(action: ActionMeta): Example {
    const { name, label, on } = action;
    const [title, input] = [`Run “${label}”`, byName(inputFor(action))];
    if (on === "record") return example(title, `"${all}/$ID/actions/${name}"`, ...guarded, ...jsonBody(input));
    const chosen = { ids: ["<id>"], ...(requireVersion && { versions: { "<id>": "<version>" } }) };
    return example(
      title,
      `${all}/actions/${name}`,
      ...headers,
      ...jsonBody(on === "many" ? { ...chosen, input } : input),
    );
  }
  return [
    example("Sign in, for a TOKEN", `${origin}/api/auth/login`, ...jsonBody(credentials)),
    example("List, as on this page", list.body ? origin + list.url : `-G ${all}`, ...headers, ...parameters),
    example("Read", one, ...headers),
    can.create && example("Create", all, ...headers, ...jsonBody(byName(created))),
    can.update && example("Update", `-X PATCH ${one}`, ...guarded, ...jsonBody(byName(changed))),
    can.delete && example("Delete", `-X DELETE ${one}`, ...guarded),
    ...actions.map(run),
  ].filter((offered) => offered !== false);
}

/** As JSON, but that a GraphQL object's keys have no quotes. */
function inGraphql(value: JsonValue | undefined): string {
  if (Array.isArray(value)) return `[${value.map(inGraphql).join(", ")}]`;
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  const named = Object.entries(value).filter(([key]) => /^[A-Za-z_]\w*$/.test(key));
  return `{${named.map(([key, inner]) => `${key}: ${inGraphql(inner)}`).join(", ")}}`;
}

function literal([{ name, rules }, value]: Entries[number]): string {
  // Choices are a GraphQL enum only where all of them are names.
  const isEnum = (rules.values as string[] | undefined)?.every((choice) =>
    /^(?!__|(true|false|null)$)[A-Za-z_]\w*$/.test(choice),
  );
  return `${name}: ${isEnum && typeof value === "string" ? value : inGraphql(value)}`;
}

export function graphqlExamples(subject: Subject): Example[] {
  const { name, graphql, can, fields, requireVersion, actions = [] } = subject.resource;
  const { created, changed } = bodiesFor(subject);
  const { one, many } = graphql;
  const selection = `{ ${fields.flatMap((field) => (field.readable ? field.name : [])).join(" ")} }`;
  const target = requireVersion ? 'id: "<id>", version: "<version>"' : 'id: "<id>"';
  const data = (entries: Entries): string => `data: { ${entries.map(literal).join(", ")} }`;
  const example = (title: string, kind: string, body: string): Example => ({ title, text: `${kind} {\n  ${body}\n}` });
  function run(action: ActionMeta): Example {
    const entries = inputFor(action);
    const input = entries.length > 0 ? [`input: { ${entries.map(literal).join(", ")} }`] : [];
    const ids = `ids: ["<id>"]${requireVersion ? ', versions: [{ id: "<id>", version: "<version>" }]' : ""}`;
    const args = [...{ record: [target], many: [ids], resource: [] }[action.on], ...input].join(", ");
    const [owner, result] =
      action.on === "record" ? [name, "id"] : [many.charAt(0).toUpperCase() + many.slice(1), "state message"];
    return example(`Run “${action.label}”`, "mutation", `${action.name}${owner}${args && `(${args})`} { ${result} }`);
  }
  return [
    ...tenantHeader(subject).map((text) => ({ title: "Send this header with each", text })),
    example("List", "query", `${many}(limit: 25) {\n    totalCount\n    nodes ${selection}\n  }`),
    example("Read", "query", `${one}(id: "<id>") ${selection}`),
    can.create && example("Create", "mutation", `create${name}(${data(created)}) { id }`),
    can.update && example("Update", "mutation", `update${name}(${target}, ${data(changed)}) { id }`),
    can.delete && example("Delete", "mutation", `delete${name}(${target})`),
    ...actions.map(run),
  ].filter((offered) => offered !== false);
}
