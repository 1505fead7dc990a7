import { randomUUID } from "node:crypto";
import { BelongsTo, BigInteger, CreatedAt, defineApp, Id, Integer, LongText } from "haricot";
import { ManyToMany, Resource, Text, Uuid } from "haricot";

@Resource()
class Tag {
  @Id() id!: number;
}

@Resource()
class Jar {
  @Id() id!: number;
  @Text() name!: string;
  @Text({ unique: true }) code!: string;
  @Integer() size!: number;
  @Text({ optional: true }) note?: string;
  @Text({ optional: true }) junk?: string;
  @BelongsTo(() => Tag) tag?: Tag;
  @ManyToMany(() => Tag) tags?: Tag[];
}

@Resource({ renamedFrom: "Tag" })
class Label {
  @Id({ type: "bigint" }) id!: string;
}

@Resource({ renamedFrom: "Jar" })
class Pot {
  @Id() id!: number;
  @Text({ unique: true, renamedFrom: "name" }) title!: string;
  @Text({ unique: true, ignoreCase: true }) code!: string;
  @BigInteger({ index: true }) size!: string;
  @LongText({ default: "none" }) note!: string;
  @Uuid({ default: randomUUID, unique: true }) token!: string;
  @CreatedAt() made!: Date;
  @BelongsTo(() => Label, { onDelete: "cascade" }) tag?: Label;
  @ManyToMany(() => Label) tags?: Label[];
}

@Resource()
class Lid {
  @Id() id!: number;
  @BelongsTo(() => Pot) pot?: Pot;
}

export const VERSIONS = {
  old: defineApp({ resources: [Tag, Jar] }),
  new: defineApp({ resources: [Label, Pot, Lid] }),
};
