// Resources whose writes can reach more than a small heap holds.
import { BelongsTo, defineApp, Id, Integer, LongText, ManyToMany, Resource } from "haricot";
import { Role } from "../../../schema/role.js";
import { User } from "../../../schema/user.js";

const access = { read: "ADMIN", write: "ADMIN", delete: "ADMIN" };

@Resource({ access })
class Shelf {
  @Id() id!: number;
}

@Resource({ access })
class Tag {
  @Id() id!: number;
  @ManyToMany(() => Paper, { inverse: "tags" }) papers?: { id: number }[];
}

@Resource({ access })
class Paper {
  @Id() id!: number;
  @Integer({ optional: true }) pages?: number;
  @LongText({ optional: true }) a?: string;
  @LongText({ optional: true }) b?: string;
  @LongText({ optional: true }) c?: string;
  @BelongsTo(() => Shelf, { optional: true, onDelete: "cascade" }) shelf?: Shelf;
  @BelongsTo(() => Shelf, { optional: true, onDelete: "clear" }) lentFrom?: Shelf;
  @ManyToMany(() => Tag, { onDelete: "clear" }) tags?: Tag[];
}

@Resource({ access, hooks: { afterCommit() {} } })
class Letter {
  @Id() id!: number;
  @LongText({ optional: true }) a?: string;
  @BelongsTo(() => Shelf, { onDelete: "cascade" }) shelf?: Shelf;
}

@Resource({ access })
class Link {
  @Id() id!: number;
  @BelongsTo(() => Link, { optional: true, onDelete: "cascade" }) previous?: Link;
}

export default defineApp({ resources: [Shelf, Tag, Paper, Letter, Link, User, Role], accounts: { resource: User } });
