import {
  anyone,
  BelongsTo,
  defineApp,
  File,
  HasMany,
  Id,
  Image,
  ListOf,
  Resource,
  rows,
  signedIn,
  Text,
} from "../../engine/index.js";
import { Role } from "../../schema/role.js";
import { User } from "../../schema/user.js";

const own = rows<Survey>("USER", (user) => ({ surveyor: { eq: user.username } }));

@Resource({
  preview: { fields: ["surveyor", "covers"], to: signedIn },
  access: { read: [own, "SUPERVISOR"], write: [own, "SUPERVISOR"], delete: [own, "SUPERVISOR"] },
})
export class Survey {
  @Id() id!: number;
  @Text() surveyor!: string;
  @ListOf(Image({ maxBytes: 5_000 }), { default: [] }) photos!: string[];
  @ListOf(Image(), { optional: true, max: 2 }) covers?: string[];
  @ListOf(File({ kinds: ["pdf"] }), { optional: true, access: { read: "SUPERVISOR" } }) notes?: string[];
  @HasMany(() => Room, "survey") rooms?: Room[];
}

@Resource({ history: false, access: { create: anyone, read: "USER", update: "USER", delete: "USER" } })
export class Room {
  @Id() id!: number;
  @ListOf(File(), { min: 1 }) plans!: string[];
  @BelongsTo(() => Survey, { optional: true, onDelete: "cascade" }) survey?: Survey;
}

export const listsApp = defineApp({
  resources: [Survey, Room, User, Role],
  roles: { SUPERVISOR: ["USER"], USER: [] },
  accounts: { resource: User },
});
