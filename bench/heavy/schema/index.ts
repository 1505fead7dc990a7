// Open to guests, with records that can be large, many, or wide.
import { anyone, BelongsTo, defineApp, HasMany, Id, Integer, LongText, Resource, Text } from "haricot";

const access = { read: anyone, write: anyone, delete: anyone };

@Resource({ access })
class Folder {
  @Id() id!: number;
  @Text() name!: string;
  @HasMany(() => Paper, "folder") papers?: Paper[];
}

@Resource({ access })
class Paper {
  @Id() id!: number;
  @Integer({ optional: true }) place?: number;
  @LongText({ optional: true }) text?: string;
  @BelongsTo(() => Folder, { optional: true, onDelete: "cascade" }) folder?: Folder;
}

@Resource({ access })
class Wide {
  @Id() id!: number;
  @BelongsTo(() => Wide, { optional: true }) firstPredecessor?: Wide;
  @BelongsTo(() => Wide, { optional: true }) secondPredecessor?: Wide;
}
for (let n = 0; n < 40; n++) Integer({ optional: true })(Wide.prototype, `f${n}`);

export default defineApp({ resources: [Folder, Paper, Wide] });
