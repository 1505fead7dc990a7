import { randomUUID } from "node:crypto";
import { BelongsTo, BigInteger, CreatedAt, type DataMigration, defineApp, Id, Integer, LongText } from "haricot";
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

@Resource({ table: "jar" })
class MarkedJar {
  @Id() id!: number;
  @Text() name!: string;
  @Text({ unique: true }) code!: string;
  @Integer() size!: number;
  @Text({ optional: true }) note?: string;
  @Text({ unique: true }) mark!: string;
  @BelongsTo(() => Shelf, { optional: false }) shelf?: Shelf;
  @BelongsTo(() => Tag) tag?: Tag;
  @ManyToMany(() => Tag, { table: "jar_tag", column: "jar_id" }) tags?: Tag[];
}

@Resource()
class Shelf {
  @Id() id!: number;
}

/** The first would show if it ran twice. */
const migrations: DataMigration[] = [
  {
    name: "mark",
    async run({ records }) {
      await records.create(Shelf, {});
      await records.sql`update jar set mark = concat(coalesce(mark, ''), junk, id)`;
    },
  },
  {
    name: "shelve",
    transactional: false,
    async run({ records }) {
      for (let last = 300; last <= 1200; last += 300)
        await records.sql`update jar set shelf_id = (select min(id) from shelf) where shelf_id is null and id <= ${last}`;
    },
  },
];

export const VERSIONS = {
  old: defineApp({ resources: [Tag, Jar] }),
  new: defineApp({ resources: [Label, Pot, Lid] }),
  data: defineApp({ resources: [Tag, MarkedJar, Shelf], migrations }),
};
