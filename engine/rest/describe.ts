import type { App } from "../app.js";
import type { Settings } from "../config/settings.js";
import type { Aggregate } from "../model/field-type.js";
import { leadsIndex } from "../model/lookups.js";
import type { FieldMeta, Meta, RelationMeta, ResourceMeta } from "../model/meta.js";
import {
  type ComputedField,
  CRUD_ACTIONS,
  type CrudAction,
  type Field,
  type Relation,
  type ResourceModel,
} from "../model/model.js";
import { columnsOf } from "../model/parts.js";
import { hasPeriods } from "../model/periods.js";
import { ADMIN_ROLE } from "../model/rules.js";
import type { Caller } from "../records/context.js";
import {
  createObstacle,
  grantedBy,
  linkableScope,
  passesWriteRule,
  permissionFor,
  scopeForWriter,
} from "../records/plan/access.js";
import { type AccessScope, titleOf, visibleNames } from "../records/plan/access-scope.js";
import { historyPermission, restorePermission } from "../records/plan/log-access.js";
import { isSharedByTenants } from "../records/plan/reserved-rows.js";
import { searchableFields } from "../records/plan/search.js";
import { asWriter } from "../records/plan/shared-writes.js";
import { seesAllTenants } from "../records/plan/tenant-rows.js";
import { seesTree, treeScopeOf } from "../records/plan/tree.js";
import { describeActions } from "./describe-actions.js";
import { describeRoles, hasReserved, restoreReach } from "./describe-rights.js";

type Can = ResourceMeta["can"];

const isTenant = (member: Field | Relation): boolean =>
  member.kind === "belongsTo" ? isTenant(member.field) : member.kind === "field" && member.stamp === "tenant";

function mayWrite(caller: Caller, resource: ResourceModel, can: Can, member: Field | Relation): boolean {
  const relation = member.kind === "field" ? member.relation : member;
  // Only who sees all tenants is asked for one.
  const isOpen = isTenant(member) ? seesAllTenants(caller) : !relation || linkableScope(caller, relation);
  if (!isOpen) return false;
  return (can.create || can.update) && passesWriteRule(caller, resource, member);
}

function isUnique({ key, indexes }: ResourceModel, field: Field): boolean {
  if (field !== key.idField && key.fields.every((part) => columnsOf(field).includes(part))) return true;
  const isAlone = (fields: readonly Field[]): boolean =>
    fields.includes(field) && fields.every((one) => one === field || one.stamp === "tenant");
  return indexes.some(({ unique, fields }) => unique && isAlone(fields));
}

function describeField(caller: Caller, scope: AccessScope, can: Can, field: Field): FieldMeta[] {
  const { name, label, description, type, required } = field;
  const readable = scope.canRead(field);
  const open = !field.readOnly && mayWrite(caller, scope.resource, can, field);
  const tree = treeScopeOf(scope, field);
  if (!readable && !open) return [];
  return [
    {
      name,
      label,
      description,
      type: type.name,
      widget: type.widget,
      rules: type.rules,
      required,
      hasDefault: field.defaultValue !== undefined || field.makeDefault !== undefined || field.databaseDefault,
      default: field.defaultValue,
      unique: isUnique(scope.resource, field),
      readable,
      writable: !open ? "never" : scope.resource.key.has(field) ? "onCreate" : "always",
      sortable: readable && type.sortable,
      operators: readable ? [...type.operators, ...(tree && seesTree(tree) ? (["within"] as const) : [])] : [],
      aggregates: readable ? (Object.keys(type.aggregates?.() ?? {}) as Aggregate[]) : [],
      additive: (readable && field.additive) || undefined,
      periods: (readable && hasPeriods(field)) || undefined,
      indexed: leadsIndex(scope.resource, field),
      stamp: field.stamp,
      derived: field.derived?.kind,
      madeFrom: field.derived && [...new Set(field.derived.follows.map(({ target }) => target.path))],
      sets: field.shared
        ? field.parts?.flatMap((part) => (part.shared && scope.canRead(part) ? part.name : []))
        : undefined,
      relation: field.relation && scope.through(field.relation) && field.relation.name,
    },
  ];
}

function describeComputed({ name, label, description, type }: ComputedField): FieldMeta {
  const shown = { name, label, description, type: type.name, widget: type.widget, rules: type.rules, readable: true };
  const unstored = { required: false, hasDefault: false, unique: false, sortable: false, indexed: false };
  return { ...shown, ...unstored, writable: "never", operators: [], aggregates: [], computed: true };
}

function describeRelation(caller: Caller, scope: AccessScope, can: Can, relation: Relation): RelationMeta[] {
  const target = scope.through(relation);
  if (!target) return [];
  const { name, label, kind, allowArchived } = relation;
  const key =
    kind === "manyToMany" ? relation.idsName : (kind === "belongsTo" ? relation : relation.inverse).field.name;
  const open = kind === "manyToMany" || (kind === "belongsTo" && !relation.field.readOnly);
  const writable = open && mayWrite(caller, scope.resource, can, relation);
  const { path, preview } = relation.target;
  const readable = preview && visibleNames(target);
  return [{ name, label, kind, resource: path, title: titleOf(target), key, writable, allowArchived, readable }];
}

/** A tenant is no limit here: the caller knows of no records outside it. */
const isLimited = (caller: Caller, resource: ResourceModel, action: CrudAction): boolean =>
  grantedBy(action === "read" ? caller : asWriter(caller, resource), resource, resource.access[action])?.rows !==
    undefined || hasReserved(caller, resource, action);

const mayEver = (caller: Caller, resource: ResourceModel, action: CrudAction): boolean =>
  permissionFor(caller, resource, action) !== undefined && (action === "read" || !isSharedByTenants(caller, resource));

function describeResource(caller: Caller, resource: ResourceModel): ResourceMeta[] {
  const allowed = CRUD_ACTIONS.map((action) => [action, mayEver(caller, resource, action)] as const);
  const actions = describeActions(caller, resource);
  if (!actions && !allowed.some(([, yes]) => yes)) return [];
  const can = Object.fromEntries(allowed) as Can;
  const scope = scopeForWriter(caller, resource);
  const { name, path, label, pluralLabel, description, archive } = resource;
  return [
    {
      name,
      path,
      label,
      pluralLabel,
      description,
      can,
      createObstacle: createObstacle(caller, resource)?.text,
      title: titleOf(scope),
      search: searchableFields(scope).map((field) => field.name),
      limited: CRUD_ACTIONS.filter((action) => can[action] && isLimited(caller, resource, action)),
      history: historyPermission(caller, resource) !== undefined,
      live: resource.history && can.read,
      restore: restorePermission(caller, resource) ? restoreReach(caller, resource) : "none",
      requireVersion: resource.requireVersion,
      archive: archive && { field: scope.canRead(archive.field) ? archive.field.name : undefined },
      tree:
        resource.tree && seesTree(scope)
          ? { field: resource.tree.parent.field.name, rootParent: resource.tree.rootParent }
          : undefined,
      menu: resource.menu ? undefined : false,
      graphql: { one: resource.singular, many: resource.plural },
      fields: [
        ...resource.allFields.flatMap((field) => describeField(caller, scope, can, field)),
        ...[...resource.computed.values()].filter((field) => scope.canCompute(field)).map(describeComputed),
      ],
      relations: resource.relations.flatMap((relation) => describeRelation(caller, scope, can, relation)),
      actions,
    },
  ];
}

/** What a caller may see and do, and no more. */
export function describeFor(caller: Caller, app: App, { database }: Settings): Meta {
  const { name, logo, color, model } = app;
  return {
    name,
    logo,
    color,
    sampleAccounts: database.driver === "embedded" && app.seed ? app.sampleAccounts : undefined,
    roles: caller.user?.roles.includes(ADMIN_ROLE) ? describeRoles(model) : undefined,
    user: caller.user ?? null,
    resources: model.resources.flatMap((resource) => describeResource(caller, resource)),
  };
}
