// An application in which managers may write accounts and roles, with every kind of path to them.
import {
  BelongsTo,
  Bool,
  defineApp,
  HasMany,
  type Hooks,
  Id,
  ManyToMany,
  Password,
  Resource,
  rows,
  signedIn,
  Text,
  Username,
} from "haricot";

const access = { read: "MANAGER", write: "MANAGER", delete: "MANAGER" };
const self = rows<User>(signedIn, (user) => ({ id: { eq: Number(user.id) } }));

/** A test fills these in. */
export const userHooks: Hooks<User> = {};

@Resource({ access })
export class Company {
  @Id() id!: number;
  @Text() name!: string;
  @HasMany(() => User, "company") users?: User[];
}

@Resource({ access })
export class Desk {
  @Id() id!: number;
  @Text() name!: string;
  @BelongsTo(() => Company, { optional: true, onDelete: "cascade" }) company?: Company;
}

@Resource({ access })
export class Team {
  @Id() id!: number;
  @Text() name!: string;
  @ManyToMany(() => User, { inverse: "teams" }) users?: User[];
}

@Resource({
  table: "users",
  access: { read: ["MANAGER", self], create: "MANAGER", update: ["MANAGER", self], delete: "MANAGER" },
  hooks: {
    beforeWrite: (write, context) => userHooks.beforeWrite?.(write, context),
    afterWrite: (written, context) => userHooks.afterWrite?.(written, context),
  },
})
export class User {
  @Id() id!: number;
  @Username() username!: string;
  @Password() password!: string;
  @Bool({ default: true }) enabled!: boolean;
  @Text({ optional: true }) note?: string;
  @BelongsTo(() => Company, { optional: true, onDelete: "cascade" }) company?: Company;
  @BelongsTo(() => Desk, { optional: true, onDelete: "clear" }) desk?: Desk;
  @ManyToMany(() => Team, { onDelete: "clear" }) teams?: Team[];
  @ManyToMany(() => Role, { table: "user_role_list", column: "id_user", targetColumn: "id_role", onDelete: "clear" })
  roles?: Role[];
}

@Resource({ table: "user_role", access: { ...access, read: signedIn } })
export class Role {
  @Id() id!: number;
  @Text() name!: string;
  @Text({ optional: true }) note?: string;
  @BelongsTo(() => Company, { optional: true, onDelete: "cascade" }) company?: Company;
  @ManyToMany(() => User, { inverse: "roles" }) users?: User[];
}

export const DECLARATION = {
  resources: [Company, Desk, Team, User, Role],
  roles: { OWNER: ["ADMIN"], MANAGER: ["STAFF"], STAFF: [] },
  accounts: { resource: User },
};

export const MANAGED = defineApp(DECLARATION);
