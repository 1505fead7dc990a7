import type { AccountsModel } from "../accounts-model.js";
import type { Archive, ArchiveOption } from "../archive.js";
import type { DeclaredOptions } from "../declarations/options.js";
import type { NamedDeclaration } from "../declarations/registry.js";
import { type FieldType, InvalidValue, unlessInvalid, type Value } from "../field-type.js";
import { timestampType } from "../fields/timestamp.js";
import { isObject } from "../is-object.js";
import type { Field } from "../model.js";
import { suggestionOrChoices } from "../suggest.js";
import { isTenantClass } from "../tenancy.js";
import { buildGrants } from "./roles.js";
import { isText, type Shape } from "./shapes.js";
import type { Build, Report, UnfinishedResource } from "./unfinished.js";

const USUAL_FIELD = "archivedAt";
const CODE_KINDS = ["boolean", "varchar", "enum", "integer", "bigint", "decimal", "numeric"];
/** As a plain flag, such a field would archive every record that is in use. */
const MEANS_ACTIVE = /^(is)?(active|enabled|visible|valid|current|published)(flag)?$/i;

export const ARCHIVE_SHAPE: Shape = {
  fits: (option) =>
    typeof option === "boolean" ||
    isText(option) ||
    (isObject(option) &&
      Object.keys(option).toSorted().join() === "active,archived,field" &&
      isText(option.field) &&
      (option.archived ?? undefined) !== undefined &&
      option.active !== undefined),
  wanted: 'true, a field\'s name, or like { field: "status", archived: "closed", active: "open" }',
};

function nameIn(option: Exclude<ArchiveOption, false>): string {
  if (option === true) return USUAL_FIELD;
  return typeof option === "string" ? option : option.field;
}

/** Why `archive: true` cannot add its field to the class. */
function obstacleToAdding(options: DeclaredOptions, members: readonly NamedDeclaration[]): string | undefined {
  const declare = `declare @Timestamp({ optional: true, readOnly: true }) ${USUAL_FIELD}`;
  if (members.some(({ name, kind }) => name === "archived" && kind === "field"))
    return `has a field "archived" already. Write archive: "archived" to use it, or ${declare} to have both.`;
  if (options.view) return 'is a view, which gets no new column. Name one of its own, like archive: "deletedAt".';
  if (!options.existing && !options.keyless) return undefined;
  return `is an existing table. Name a column that it has, like archive: "deletedAt", or ${declare} to have one added.`;
}

/** A create that leaves the field out makes an active record. Another application's column keeps its own default. */
function withActiveDefault(member: NamedDeclaration, options: DeclaredOptions): NamedDeclaration {
  if (member.kind !== "field" || member.options.default !== undefined) return member;
  const usual = member.type.name === "boolean" ? false : null;
  const given = isObject(options.archive) ? options.archive.active : usual;
  const active = given === null ? undefined : unlessInvalid(() => member.type.parse(given));
  if (active === undefined) return member;
  const isOwnTable = !options.existing && !options.keyless && !options.view;
  return { ...member, options: { ...member.options, default: isOwnTable ? active : () => active } };
}

/** The class's members, with the field that `archive: true` adds. */
export function withArchiveField(
  report: Report,
  className: string,
  options: DeclaredOptions,
  members: readonly NamedDeclaration[],
): readonly NamedDeclaration[] {
  if (!options.archive) return members;
  const name = nameIn(options.archive);
  if (options.archive !== true || members.some((member) => member.name === name))
    return members.map((member) => (member.name === name ? withActiveDefault(member, options) : member));
  const obstacle = obstacleToAdding(options, members);
  if (obstacle) report(className, `has archive: true, but ${obstacle}`);
  return [...members, { kind: "field", name, type: timestampType(), options: { optional: true, readOnly: true } }];
}

function readCode(type: FieldType, code: unknown): Value {
  const value = type.parse(code);
  type.check?.(value);
  return value;
}

/** The field's two values, or what is wrong with it. */
function valuesOf(field: Field, option: ArchiveOption): Pick<Archive, "archived" | "active"> | string {
  const { name, type, required } = field;
  const { kind } = type.column;
  if (kind === "date" || kind === "timestamp") {
    if (isObject(option)) return `is a date, which is empty while a record is active. Write archive: "${name}".`;
    if (field.defaultValue !== undefined || field.makeDefault)
      return "has a default, so every new record would be archived. Remove the default.";
    return required ? "must be empty while a record is active. Add optional: true." : { active: null };
  }
  if (!CODE_KINDS.includes(kind)) return "cannot say whether a record is archived. Use a date, a flag or a code.";
  if (typeof option !== "object") {
    const write = (values: string): string => `Write archive: { field: "${name}", ${values} }.`;
    if (kind !== "boolean") return `is no date or flag, so its values are needed. ${write("archived: …, active: …")}`;
    if (!MEANS_ACTIVE.test(name)) return { archived: true, active: false };
    return `would archive the records where it is true. ${write("archived: false, active: true")}`;
  }
  if (option.active === null && required) return "cannot be null while a record is active. Add optional: true.";
  try {
    const archived = readCode(type, option.archived);
    const active = option.active === null ? null : readCode(type, option.active);
    return archived === active ? "has one value for both archived and active. Give two." : { archived, active };
  } catch (error) {
    if (!(error instanceof InvalidValue)) throw error;
    return `cannot hold the values that archive gives it. ${error.message}`;
  }
}

export function addArchive(build: Build, { resource, options }: UnfinishedResource): void {
  const { archive: option, access: { archive: rule } = {} } = options;
  if (!option) {
    if (rule !== undefined) build.report(resource.name, 'has a rule for "archive", but no archive. Add archive: true.');
    return;
  }
  const name = nameIn(option);
  const isPlain = (field: Field): boolean =>
    !field.relation && !field.stamp && !field.parts && !field.type.secret && !resource.key.has(field);
  const usable = resource.fields.filter((one) => isPlain(one) && resource.storedFields.includes(one));
  const field = usable.find((one) => one.name === name);
  if (!field) {
    const names = usable.map((one) => one.name);
    const hint = suggestionOrChoices(name, names).text;
    return build.report(resource.name, `names "${name}" in archive, but has no such field to use there. ${hint}`);
  }
  const values = valuesOf(field, option);
  const subject = `${resource.name}.${name}`;
  if (typeof values === "string") return build.report(subject, values);
  if (values.archived !== undefined && field.defaultValue === values.archived)
    build.report(subject, "has a default that means archived. Remove the default, or swap archive's values.");
  if (resource.view && rule !== undefined)
    build.report(resource.name, 'is read-only, so nothing can be archived. Remove the rule for "archive".');

  if (rule !== undefined) resource.access = { ...resource.access, archive: buildGrants(build, resource.name, rule) };
  resource.archive = { field, ...values };
}

/** Nobody could tell what an archived role or tenant means for its accounts, so that is left to `accounts`' filters. */
export function checkArchivedAccess({ byClass, report }: Build, accounts: AccountsModel | undefined): void {
  for (const { resource } of byClass.values()) {
    if (!resource.archive || resource === accounts?.users) continue;
    if (isTenantClass(resource)) {
      const fix = "To shut a tenant's accounts out, give it a flag, and test that in accounts.enabled.";
      report(resource.name, `holds the tenants, which cannot be archived. Remove archive. ${fix}`);
    } else if (resource.accounts) {
      const fix = "To switch one off, give it a flag, and test that in accounts.roleEnabled or membershipEnabled.";
      report(resource.name, `gives accounts their roles, so it cannot be archived. Remove archive. ${fix}`);
    }
  }
}
