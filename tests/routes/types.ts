// Compiled against the package's types, beside the examples of the docs. It is never run.
import * as h from "haricot";
import * as v from "valibot";
import { z } from "zod";

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
declare function exactly<Wanted>(): <Given>(
  value: Given,
  ...same: Same<Given, Wanted> extends true ? [] : [never]
) => void;

const base = { method: "POST", path: "/a/:id/b/:name", access: h.anyone } as const;
const Code = h.defineFieldType({ name: "Code", base: h.Text(), example: "A1" });

export const routes: h.Route[] = [
  h.defineRoute({
    ...base,
    body: {
      amount: h.Decimal(),
      note: h.Text({ optional: true, validate: (text) => text.trim() }),
      count: h.Integer({ default: 1 }),
      at: h.Timestamp(),
      kind: h.Enum(["a", "b"]),
      other: h.Enum(["c"], { optional: true }),
      tags: h.ListOf(h.Integer()),
      gaps: h.ListOf(h.Bool({ optional: true }), { optional: true }),
      sizes: h.SetOf(["S", "M"]),
      extra: h.Json<{ deep: 1 }>({ optional: true }),
      code: Code(),
    },
    query: { page: h.Integer({ optional: true }) },
    handle({ body, query, params, rawBody }) {
      exactly<{
        amount: string;
        note?: string | null;
        count: number;
        at: Date;
        kind: "a" | "b";
        other?: "c" | null;
        tags: number[];
        gaps?: (boolean | null)[] | null;
        sizes: ("S" | "M")[];
        extra?: { deep: 1 } | null;
        code: string;
      }>()(body);
      exactly<{ page?: number | null }>()(query);
      exactly<Readonly<Record<"id" | "name", string>>>()(params);
      exactly<Uint8Array>()(rawBody);
      // @ts-expect-error It may be absent.
      body.note.trim();
      // @ts-expect-error The path has no such segment.
      return params.other;
    },
  }),
  h.defineRoute({
    ...base,
    body: z.object({ size: z.string().transform(Number) }),
    query: v.object({ q: v.string() }),
    handle: ({ body, query }) => [exactly<{ size: number }>()(body), exactly<{ q: string }>()(query)],
  }),
  h.defineRoute({
    ...base,
    handle: ({ body, query }) => [exactly<unknown>()(body), exactly<URLSearchParams>()(query)],
  }),
  h.defineRoute({ ...base, body: { type: "object" }, handle: ({ body }) => exactly<unknown>()(body) }),
  h.defineRoute({ ...base, body: z.toJSONSchema(z.string()), handle: ({ body }) => exactly<unknown>()(body) }),
  // @ts-expect-error A JSON Schema does not check a query.
  h.defineRoute({ ...base, query: { type: "object" }, handle() {} }),
  // @ts-expect-error The option is misspelt.
  h.defineRoute({ ...base, body: { note: h.Text({ optional: true, mux: 5 }) }, handle() {} }),
  { ...base, body: { type: "object" }, handle: ({ body, query }) => [exactly<unknown>()(body), query.get("q")] },
];

// One decorator still stands in for another, and explicit type arguments still serve.
export const decorators = [h.Text()];
decorators.push(h.Integer({ optional: true }), h.Enum<"a">(["a"], { optional: true }), h.ListOf<string>(h.Text()));
