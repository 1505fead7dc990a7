// What a file's columns can stand for.
import { keyNameOf } from "../../model/lookups.js";
import type { BelongsToRelation, Field, ManyToManyRelation, ResourceModel } from "../../model/model.js";
import type { Caller } from "../../records/context.js";
import { linkableScope, passes, scopeForWriter } from "../../records/plan/access.js";
import type { AccessScope } from "../../records/plan/access-scope.js";
import { impliedTenant, uniqueKeys } from "../../records/plan/unique-keys.js";

export type Link = BelongsToRelation | ManyToManyRelation;

interface Named {
  /** `price`, `ownerId`, `owner` or `owner.email`. */
  readonly name: string;
  readonly label: string;
}

export type Target = Named &
  (
    | { readonly kind: "field"; readonly field: Field }
    /** `keys` are the fields of the other resource that the column may hold. */
    | { readonly kind: "link"; readonly relation: Link; readonly keys: readonly Field[]; readonly takesTitles?: true }
    /** A version guards an update. The rest is what an export gives and no write takes. */
    | { readonly kind: "version" | "readOnly"; readonly relation?: Link }
  );

export type LinkTarget = Extract<Target, { kind: "link" }>;

export const titleName = ({ name }: Link): string => `${name}._title`;

/** A heading for a label that is not enough, because two fields share it. */
export const qualified = (label: string, name: string): string => `${label} [${name}]`;

/** The name under which a write takes the target's value. */
export function dataName(target: Target): string {
  return target.kind === "link" ? keyNameOf(target.relation) : target.name;
}

/** Letter case, accents, spaces and punctuation make no difference to a name. */
export function fold(name: string): string {
  return name
    .normalize("NFKD")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, "");
}

/** The id, and the unique fields that the scope shows. */
export function linkKeys(caller: Caller, resource: ResourceModel, scope: AccessScope | undefined): [Field, ...Field[]] {
  const unique = uniqueKeys(caller, resource).flatMap((key) => (key.length === 1 ? key : []));
  return [resource.key.idField, ...unique.filter((field) => scope?.canRead(field) && !resource.key.has(field))];
}

function linkTargets(caller: Caller, relation: Link): Target[] {
  const { name, label, target } = relation;
  const [id, ...unique] = linkKeys(caller, target, linkableScope(caller, relation));
  const by = (keys: readonly Field[], named: Named): LinkTarget => ({ kind: "link", relation, keys, ...named });
  return [
    by([id], { name: keyNameOf(relation), label: `${label} (id)` }),
    { ...by([id, ...unique], { name, label }), takesTitles: true },
    ...unique.map((key) => by([key], { name: `${name}.${key.name}`, label: `${label} (${key.label.toLowerCase()})` })),
    { ...by([], { name: titleName(relation), label: `${label} (by title)` }), takesTitles: true },
  ];
}

function targetsOfField(caller: Caller, resource: ResourceModel, field: Field): Target[] {
  const { name, label, relation, stamp } = field;
  // The command line acts as the system, which may write all but the times.
  const isWritten =
    field === resource.key.idField ||
    stamp === "version" ||
    !field.readOnly ||
    (caller.system && (stamp ?? "creator") === "creator");
  if (!isWritten) return [{ kind: "readOnly", name, label, relation }];
  // An export has the tenant's id, which a write takes back even from a caller who may not read the tenants.
  if (relation && field === impliedTenant(caller, resource) && !linkableScope(caller, relation))
    return [
      { kind: "field", field, name, label },
      { kind: "readOnly", name: relation.name, label },
    ];
  return relation ? linkTargets(caller, relation) : [{ kind: "field", field, name, label }];
}

export class Targets {
  readonly all: readonly Target[];
  readonly #byName = new Map<string, Target>();

  constructor(caller: Caller, resource: ResourceModel) {
    const scope = scopeForWriter(caller, resource);
    // What the caller can neither read nor write is not named to them.
    const isShown = (member: Field | Link): boolean => scope.canRead(member) || passes(caller, member.access.write);
    this.all = [
      ...resource.fields.filter(isShown).flatMap((field) => targetsOfField(caller, resource, field)),
      ...[...resource.idLists.values()].filter(isShown).flatMap((relation) => linkTargets(caller, relation)),
      ...[...resource.computed.values(), ...[...resource.derived.values()].filter((field) => scope.canRead(field))].map(
        ({ name, label }): Target => ({ kind: "readOnly", name, label }),
      ),
      { kind: "version", name: "version", label: "Version" },
    ];
    const columnOf = (target: Target): string => {
      const member = resource.members.get(target.name);
      return member?.kind === "field" ? member.column : target.name;
    };
    for (const nameOf of [({ name }: Target) => name, ({ label }: Target) => label, columnOf]) {
      for (const target of this.all)
        if (!this.#byName.has(fold(nameOf(target)))) this.#byName.set(fold(nameOf(target)), target);
    }
    // An export of titles calls a column after its relation, also where that is read-only.
    for (const target of this.all) {
      const name = target.kind === "readOnly" ? fold(target.relation?.name ?? "") : "";
      if (!this.#byName.has(name)) this.#byName.set(name, target);
    }
    this.#byName.delete("");
  }

  find(header: string): Target | undefined {
    // "Price (EUR)" is the price. "Owner (name)" is not the owner's id, so brackets are ignored for fields only.
    const withoutRemark = this.#byName.get(fold(header.replace(/[([][^()[\]]*[)\]]\s*$/, "")));
    return (
      this.all.find(({ name }) => name === header) ??
      this.all.find((target) => qualified(target.label, dataName(target)) === header) ??
      this.#byName.get(fold(header)) ??
      (withoutRemark?.kind === "field" ? withoutRemark : undefined)
    );
  }
}
