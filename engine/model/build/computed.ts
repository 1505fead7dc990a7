import { sentenceCase } from "change-case";
import type { Declared } from "../declarations/registry.js";
import { toCode, type Value } from "../field-type.js";
import type { ComputedField, ResourceModel } from "../model.js";
import { specialValueOf } from "../special-values.js";
import type { Build, UnfinishedResource } from "./unfinished.js";
import { findFields } from "./resource.js";
import { buildMemberAccess } from "./roles.js";

function hasGetter(prototype: object | null, name: string): boolean {
  if (!prototype) return false;
  const own = Object.getOwnPropertyDescriptor(prototype, name);
  return own ? own.get !== undefined : hasGetter(Object.getPrototypeOf(prototype) as object | null, name);
}

function buildComputed(build: Build, resource: ResourceModel, declared: Declared<"computed">): ComputedField[] {
  const { name, type, options } = declared;
  const subject = `${resource.name}.${name}`;
  const prototype = resource.class.prototype as object;
  if (!hasGetter(prototype, name)) build.report(subject, `is computed, so it must be a getter: get ${name}() { … }.`);
  if (!Array.isArray(options.from)) build.report(subject, "does not say which fields it reads. List them in from.");
  if (!type || type.secret) {
    build.report(subject, "needs a readable field type. Write @Computed(Text(), { from: […] }).");
    return [];
  }
  for (const problem of type.problems ?? []) build.report(subject, problem);
  const from = findFields(build, resource, `${name}'s from`, Array.isArray(options.from) ? options.from : []);

  const readsSpecial = (values: Readonly<Record<string, unknown>>): boolean =>
    from.some((field) => specialValueOf(field.type.column, values[field.name]));
  const specialResult = (values: Readonly<Record<string, unknown>>, result: unknown): string | undefined => {
    const special = specialValueOf(type.column, result);
    return special && readsSpecial(values) ? special : undefined;
  };
  const fromGetter: ComputedField["compute"] = (values) => {
    const record = Object.create(prototype) as Record<string, unknown>;
    for (const field of from) record[field.name] = toCode(field.type, values[field.name] as Value | null);
    const result = record[name] ?? null;
    try {
      return result === null ? null : (specialResult(values, result) ?? type.parse(result));
    } catch (error) {
      throw new Error(`${subject} gave a value that is not of its type. ${(error as Error).message}`, { cause: error });
    }
  };
  const compute: ComputedField["compute"] = (values) => {
    try {
      return fromGetter(values);
    } catch (error) {
      // A getter that was not written for NaN or a zero date must not keep the record from being read.
      if (readsSpecial(values)) return null;
      throw error;
    }
  };
  const { label = sentenceCase(name), description } = options;
  return [{ name, label, description, type, from, compute, access: buildMemberAccess(build, subject, options.access) }];
}

export function addComputed(build: Build, { resource, declarations }: UnfinishedResource): void {
  const computed = declarations.flatMap((declared) =>
    declared.kind === "computed" ? buildComputed(build, resource, declared) : [],
  );
  resource.computed = new Map(computed.map((field) => [field.name, field]));
}
