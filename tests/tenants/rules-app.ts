// Every path, and classes with actions, totals, an archive, trees and keys to upsert by.
import {
  BelongsTo,
  Bool,
  Count,
  defineApp,
  Formula,
  HasMany,
  Id,
  Integer,
  ManyToMany,
  Max,
  Resource,
  signedIn,
  Sum,
  Text,
  Timestamp,
} from "haricot";
import { Company, DECLARATION, Project } from "./app.js";
import { Drawing, Remark } from "./paths-app.js";

const open = { read: signedIn, write: signedIn, delete: signedIn, restore: signedIn };

/** All tenants share it, so only the conditions inside its totals keep them apart. */
@Resource({ tenant: false, tree: "parent", access: { read: signedIn, write: "ADMIN" } })
export class Grade {
  @Id() id!: number;
  @Text({ search: true }) name!: string;
  @BelongsTo(() => Grade, { optional: true }) parent?: Grade;
  @HasMany(() => Part, "grade") parts?: Part[];
  @ManyToMany(() => Part, { inverse: "fits" }) fitters?: Part[];
  @Sum("parts", "qty") stock!: number;
  @Sum("parts", "load") load!: number;
  @Count("fitters") fitted!: number;
  @Max("parts", "madeAt") lastMadeAt?: Date;
  @Formula(Integer(), "stock * 2 + fitted") score!: number;
}

@Resource({
  tree: "parent",
  archive: true,
  access: open,
  actions: {
    raise: { access: signedIn, set: ({ record }) => ({ qty: record.qty + 1 }) },
    approve: { access: "MANAGER", when: { approved: { eq: false } }, set: { approved: true } },
    assign: {
      access: signedIn,
      input: { project: BelongsTo(() => Project) },
      set: ({ input }) => ({ projectId: input.projectId }),
    },
    // What `set` writes passes the caller's rules by, but not their tenant.
    hangUnder: { access: signedIn, input: { parent: Integer() }, set: ({ input }) => ({ parentId: input.parent }) },
    recount: { access: signedIn, background: true, set: ({ record }) => ({ qty: record.qty + 2 }) },
    weigh: { on: "many", access: signedIn, run: ({ records }) => records.map(({ id, qty }) => `${id}: ${qty}`).join() },
    report: {
      on: "resource",
      access: signedIn,
      background: true,
      async run(_, { records }) {
        const message = JSON.stringify(await records.groups(Part, { by: ["name"], sum: ["qty"] }));
        return { message, file: { name: "parts.txt", content: message } };
      },
    },
  },
})
export class Part {
  @Id() id!: number;
  @Text({ search: true, unique: "tenant" }) name!: string;
  @Text({ optional: true, unique: true }) serial?: string;
  @Integer({ default: 1 }) qty!: number;
  @Bool({ default: false }) approved!: boolean;
  @Timestamp({ optional: true }) madeAt?: Date;
  @BelongsTo(() => Company, { stamp: "tenant" }) company?: Company;
  @BelongsTo(() => Part, { optional: true }) parent?: Part;
  @BelongsTo(() => Grade, { optional: true }) grade?: Grade;
  @BelongsTo(() => Project, { optional: true, onDelete: "clear" }) project?: Project;
  @ManyToMany(() => Grade) fits?: Grade[];
  @HasMany(() => Part, "parent") children?: Part[];
  @HasMany(() => Fitting, "part") fittings?: Fitting[];
  @Sum("children", "qty") below!: number;
  @Formula(Integer(), "qty + below") load!: number;
}

/** It has no column for the tenant, and its key holds none. */
@Resource({ tenant: "part", archive: true, unique: [["part", "name"]], access: open })
export class Fitting {
  @Id() id!: number;
  @Text({ search: true }) name!: string;
  @Integer({ default: 1 }) qty!: number;
  @BelongsTo(() => Part, { onDelete: "cascade" }) part?: Part;
}

export const everyRule = defineApp({
  ...DECLARATION,
  resources: [...DECLARATION.resources, Drawing, Remark, Grade, Part, Fitting],
  webhooks: true,
});
