import {
  BelongsTo,
  Bool,
  DateOnly,
  Decimal,
  defineApp,
  Enum,
  File,
  HasMany,
  Id,
  Integer,
  ManyToMany,
  Resource,
  signedIn,
  Text,
  Timestamp,
  Uuid,
  rows,
} from "haricot";
import { Role } from "../../schema/role.js";
import { User } from "../../schema/user.js";
import type { Answer } from "../support/api.js";

const access = { read: signedIn, write: signedIn, delete: signedIn };

@Resource({ access })
export class Basket {
  @Id() id!: number;
  @Text({ optional: true }) name?: string;
  @HasMany(() => Line, "basket") lines?: Line[];
  @HasMany(() => Remark, "basket") remarks?: Remark[];
}

@Resource({ access })
export class Ware {
  @Id() id!: number;
  @Text() name!: string;
  @HasMany(() => Crate, "ware") crates?: Crate[];
}

@Resource({ key: ["basket", "ware"], access })
export class Line {
  id!: string;
  @BelongsTo(() => Basket, { onDelete: "cascade" }) basket!: Basket;
  @BelongsTo(() => Ware) ware!: Ware;
  @Integer({ default: 1 }) qty!: number;
  @HasMany(() => Claim, "line") claims?: Claim[];
  @ManyToMany(() => Holiday, { onDelete: "clear" }) holidays?: Holiday[];
}

/** No field has the columns of its relations. */
@Resource({ access })
export class Claim {
  @Id() id!: number;
  @BelongsTo(() => Line, { onDelete: "cascade" }) line!: Line;
  @BelongsTo(() => Line, { optional: true, onDelete: "clear" }) swap?: Line;
}

/** The database numbers one part. */
@Resource({ key: ["basket", "number"], access })
export class Remark {
  id!: string;
  @BelongsTo(() => Basket, { onDelete: "cascade" }) basket!: Basket;
  @Integer({ databaseDefault: true }) number!: number;
  @Text({ optional: true }) text?: string;
}

@Resource({ key: ["ware"], access })
export class Crate {
  id!: number;
  @BelongsTo(() => Ware, { onDelete: "cascade" }) ware!: Ware;
  @Integer({ optional: true }) weight?: number;
  @HasMany(() => ColdCrate, "crate") coldCrates?: ColdCrate[];
}

@Resource({ key: ["crate"], access })
export class ColdCrate {
  id!: number;
  @BelongsTo(() => Crate, { onDelete: "cascade" }) crate!: Crate;
  @Integer({ optional: true }) degrees?: number;
}

@Resource({ key: ["year"], access })
export class Season {
  id!: number;
  @Integer() year!: number;
  @BelongsTo(() => Season, { optional: true }) previous?: Season;
}

@Resource({ key: ["day"], access })
export class Holiday {
  id!: string;
  @DateOnly() day!: string;
  @Text({ optional: true }) name?: string;
  @ManyToMany(() => Line, { inverse: "holidays" }) lines?: Line[];
}

@Resource({
  key: ["site", "name"],
  access: { ...access, read: ["ADMIN", rows("USER", { site: { ne: "secret" } })] },
})
export class Chore {
  id!: string;
  @Text({ max: 40, min: 0 }) site!: string;
  @Text({ max: 300, min: 0 }) name!: string;
  @Integer({ optional: true }) minutes?: number;
  @File({ optional: true }) guide?: string;
  @HasMany(() => Alarm, "chore") alarms?: Alarm[];
}

/** Its key, its relations and its join table all have the column `site`. */
@Resource({ key: ["site", "code"], access })
export class Alarm {
  id!: string;
  @Text({ max: 40 }) site!: string;
  @Text({ max: 20 }) code!: string;
  @Text({ max: 300, optional: true }) choreName?: string;
  @BelongsTo(() => Chore, { columns: ["site", "chore_name"], optional: true, onDelete: "clear" }) chore?: Chore;
  @ManyToMany(() => Chore, { columns: ["site", "code"], targetColumns: ["site", "chore"], onDelete: "clear" })
  extras?: Chore[];
}

@Resource({ key: ["alarm"], access })
export class Snooze {
  id!: string;
  @BelongsTo(() => Alarm, { onDelete: "cascade" }) alarm!: Alarm;
  @Integer({ optional: true }) minutes?: number;
}

/** A hook gives one part of its key, and a rule guards one column of its relation. */
@Resource({
  key: ["site", "number"],
  access,
  hooks: {
    beforeWrite: ({ action, data }) => (action === "create" ? { number: data.choreName?.length ?? 0 } : undefined),
  },
})
export class Ticket {
  id!: string;
  @Text({ max: 40 }) site!: string;
  @Integer({ readOnly: true }) number!: number;
  @Text({ max: 300, optional: true, access: { write: "ADMIN" } }) choreName?: string;
  @BelongsTo(() => Chore, { columns: ["site", "chore_name"], optional: true, onDelete: "clear" }) chore?: Chore;
}

/** Its relations have a column in common, which no field has. Only administrators see or set `backup`. */
@Resource({ access })
export class Shift {
  @Id() id!: number;
  @BelongsTo(() => Chore, { columns: ["site", "chore_name"], onDelete: "cascade" }) chore!: Chore;
  @BelongsTo(() => Chore, {
    columns: ["site", "backup_name"],
    optional: true,
    onDelete: "clear",
    access: { read: "ADMIN", write: "ADMIN" },
  })
  backup?: Chore;
}

/** Users may name a chore, but may not know the site. */
@Resource({ access })
export class Audit {
  @Id() id!: number;
  @Text({ max: 40, access: { read: "ADMIN", write: "ADMIN" } }) site!: string;
  @Text({ max: 300 }) choreName!: string;
  @BelongsTo(() => Chore, { columns: ["site", "chore_name"], onDelete: "cascade", access: { read: "ADMIN" } })
  chore!: Chore;
}

@Resource({ key: ["on", "kind", "at", "day", "price", "token"], access })
export class Mixture {
  id!: string;
  @Bool() on!: boolean;
  @Enum(["plain", "two words"]) kind!: string;
  @Timestamp() at!: Date;
  @DateOnly() day!: string;
  @Decimal() price!: string;
  @Uuid() token!: string;
  @Integer({ optional: true }) rank?: number;
}

export const CLASSES = [
  Basket,
  Ware,
  Line,
  Claim,
  Remark,
  Crate,
  ColdCrate,
  Season,
  Holiday,
  Chore,
  Alarm,
  Snooze,
  Ticket,
  Shift,
  Audit,
  Mixture,
];
export default defineApp({
  resources: [User, Role, ...CLASSES],
  roles: { ADMIN: ["USER"], USER: [] },
  accounts: { resource: User },
});

/** The body of a response that must not be an error. */
export function ok({ status, body, text }: Answer) {
  if (status >= 300) throw new Error(`${status}: ${text}`);
  return body;
}
