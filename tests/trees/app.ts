import {
  BelongsTo,
  Bool,
  defineApp,
  HasMany,
  Id,
  Integer,
  ManyToMany,
  Password,
  Resource,
  rows,
  signedIn,
  Text,
  Username,
} from "haricot";
import type { Api } from "../support/api.js";

export const OPEN = { read: signedIn, write: signedIn, delete: signedIn };
const ADMINS = { read: "ADMIN", write: "ADMIN", delete: "ADMIN" };

@Resource({ access: ADMINS })
export class Role {
  @Id() id!: number;
  @Text({ max: 120, unique: true }) name!: string;
}

@Resource({ table: "users", tree: "boss", access: ADMINS })
export class User {
  @Id() id!: number;
  @Username() username!: string;
  @Password() password!: string;
  @ManyToMany(() => Role) roles?: Role[];
  @BelongsTo(() => User, { optional: true }) boss?: User;
  @BelongsTo(() => Unit, { optional: true, onDelete: "clear" }) unit?: Unit;
}

const ownUnit = (user: { id: number | string }) => ({ withinMatching: { members: { id: { eq: user.id } } } });
const visible = [
  "ADMIN",
  rows<Unit>("CLERK", { secret: { eq: false } }),
  rows<Unit>("MANAGER", (user) => ({ id: ownUnit(user) })),
];

/** A clerk sees all but the secret ones, and a manager their own unit with all below it. */
@Resource({
  tree: "parent",
  archive: true,
  access: { read: visible, write: visible, delete: visible },
  actions: {
    move: { access: "ADMIN", input: { to: Integer() }, set: ({ input }) => ({ parentId: input.to }) },
    prune: { access: "ADMIN", when: { _hasChildren: { eq: false } }, set: { secret: true } },
    audit: { access: "ADMIN", when: { id: { withinMatching: { name: { eq: "Audited" } } } }, set: { secret: true } },
  },
})
export class Unit {
  @Id() id!: number;
  @Text({ search: true }) name!: string;
  @Bool({ default: false }) secret!: boolean;
  @BelongsTo(() => Unit, { optional: true, onDelete: "cascade" }) parent?: Unit;
  @HasMany(() => Unit, "parent") units?: Unit[];
  @HasMany(() => User, "unit") members?: User[];
}

@Resource({
  access: { ...OPEN, read: ["CLERK", rows("MANAGER", (user) => ({ unitId: ownUnit(user) }))] },
})
export class Asset {
  @Id() id!: number;
  @Text() name!: string;
  @Integer({ default: 1 }) worth!: number;
  @BelongsTo(() => Unit, { optional: true, onDelete: "cascade" }) unit?: Unit;
}

/** Its key is text, it has no has-many relation, and a note of "under X" moves it. */
@Resource({
  tree: "parent",
  access: OPEN,
  hooks: {
    beforeWrite: ({ data }) => (data.note?.startsWith("under ") ? { parentId: data.note.slice(6) } : undefined),
  },
})
export class Folder {
  @Id({ type: "text", assigned: true }) id!: string;
  @Text({ optional: true, unique: true }) note?: string;
  @BelongsTo(() => Folder, { optional: true }) parent?: Folder;
}

/** Its key and its parent share a column. Only an administrator sees the parent. */
@Resource({ tree: "parent", key: ["book", "number"], access: OPEN })
export class Section {
  id!: string;
  @Text({ max: 20 }) book!: string;
  @Integer() number!: number;
  @Integer({ optional: true, access: { read: "ADMIN" } }) parentNumber?: number;
  @BelongsTo(() => Section, { optional: true, columns: ["book", "parent_number"], access: { read: "ADMIN" } })
  parent?: Section;
}

export const DECLARATION = {
  name: "Trees",
  resources: [Role, User, Unit, Asset, Folder, Section],
  roles: { CLERK: [], MANAGER: [] },
  accounts: { resource: User },
};

export const trees = defineApp(DECLARATION);

export const UNITS = { type: "Unit", plural: "units" };
export const ASSETS = { type: "Asset", plural: "assets" };
export const CYCLE = /cannot be placed under itself/;

export interface Outline {
  readonly [name: string]: Outline;
}

/** Makes the units, and gives their ids by name. A name that starts with "secret" is a secret unit's. */
export async function plant({ records }: Api, outline: Outline, parentId?: number): Promise<Record<string, number>> {
  const ids: Record<string, number> = {};
  for (const [name, below] of Object.entries(outline)) {
    ids[name] = (await records.create(Unit, { name, parentId, secret: name.startsWith("secret") })).id;
    Object.assign(ids, await plant({ records } as Api, below, ids[name]));
  }
  return ids;
}

export const namesOf = (records: readonly { name: string }[]): string[] => records.map(({ name }) => name);
export const where = (filter: object): string => `filter=${encodeURIComponent(JSON.stringify(filter))}`;
export const moving = (id: unknown, parentId: unknown, resource = "units") => ({
  op: "update",
  resource,
  id,
  data: { parentId },
});
