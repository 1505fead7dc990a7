// What features describe their endpoints with. The document adds the method, the path and the error responses.
import type { Json, Operation } from "../../http/feature.js";
import type { ModelGrant, ResourceModel } from "../../model/model.js";
import { TEXT } from "./json-schema.js";

/** One for each of the endpoints that is not marked `undocumented`. */
export type Operations<E> = { readonly [K in keyof E as E[K] extends { undocumented: true } ? never : K]: Operation };

export type Example = Json | ((resources: readonly ResourceModel[]) => Json | undefined);

export const securityOf = (grants: readonly ModelGrant[]): Json[] => [
  ...(grants.some(({ who }) => who === "anyone") ? [{}] : []),
  { bearer: [] },
  { cookie: [] },
];

/** An operation's `security`, and a sentence on who may use it. */
export function accessOf(grants: readonly ModelGrant[]): Json {
  const names = grants.map(({ who, rows }) => {
    const name = who === "anyone" ? "anyone" : who === "signedIn" ? "anyone signed in" : who.join(" with ");
    return rows ? `${name} (some records)` : name;
  });
  return { security: securityOf(grants), description: `Open to: ${names.join(", ") || "nobody"}.` };
}

/** Makes the operations that are listed under one tag. */
export function tagged(tag: string): (id: string, summary: string, rule: readonly ModelGrant[], rest: Json) => Json {
  return (operationId, summary, rule, rest) => ({ operationId, summary, tags: [tag], ...accessOf(rule), ...rest });
}

export function inQuery(name: string, description: string, schema: Json = TEXT): Json {
  return { name, in: "query", description, schema };
}

export const inPath = (name: string, schema: Json = TEXT): Json => ({ name, in: "path", required: true, schema });

/** Refers to parameters that `parameters.ts` declares. */
export const use = (...names: readonly string[]): Json[] =>
  names.map((name) => ({ $ref: `#/components/parameters/${name}` }));

export const response = (description: string, schema?: Json): Json => ({
  description,
  content: schema && { "application/json": { schema } },
});

/** Give an example where the schema alone does not say what would work. */
export const body = (schema: Json, example?: Example): Json => ({
  required: true,
  content: { "application/json": { example, schema }, "application/x-www-form-urlencoded": { schema } },
});
