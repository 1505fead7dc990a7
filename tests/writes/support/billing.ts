// An application whose deletes reach far: invoices with lines and their notes, links, and references that are cleared.
import { randomUUID } from "node:crypto";
import { beforeAll } from "@jest/globals";
import {
  ApiError,
  BelongsTo,
  defineApp,
  File,
  HasMany,
  Id,
  Integer,
  LongText,
  ManyToMany,
  Resource,
  rows,
  Text,
} from "haricot";
import { Role } from "../../../schema/role.js";
import { User } from "../../../schema/user.js";
import { useFolder } from "../../files/app.js";
import { type Client, useApi } from "../../support/api.js";
import type { Target } from "../../support/databases.js";

const open = { read: "USER", write: "USER", delete: "USER" };
/** What the invoices' hook has seen. */
export const linesAtCreate: number[] = [];

@Resource({ access: { read: "USER", write: "MANAGER", delete: "USER" } })
export class Product {
  @Id() id!: number;
  @Text() name!: string;
}

@Resource({ access: open })
export class Tag {
  @Id() id!: number;
  @Text() name!: string;
}

@Resource({
  access: { read: "USER", write: "CLERK", delete: ["CLERK", "MANAGER"], restore: "MANAGER", history: "CLERK" },
  hooks: {
    async afterWrite({ action, record }, { records }) {
      if (action === "create") linesAtCreate.push(await records.count(Line, { invoiceId: { eq: record.id } }));
    },
  },
})
export class Invoice {
  @Id() id!: number;
  @Text() name!: string;
  @HasMany(() => Line, "invoice") lines?: Line[];
  @BelongsTo(() => Line, { optional: true, onDelete: "clear" }) mainLine?: Line;
  @ManyToMany(() => Tag, { onDelete: "clear", access: { write: "ADMIN" } }) tags?: Tag[];
}

@Resource({ access: { read: "USER" } })
export class Line {
  @Id() id!: number;
  @Text({ unique: true }) name!: string;
  @BelongsTo(() => Invoice, { onDelete: "cascade" }) invoice?: Invoice;
  @BelongsTo(() => Product, { optional: true }) product?: Product;
  @BelongsTo(() => Tag, { optional: true, onDelete: "cascade" }) offer?: Tag;
  @ManyToMany(() => Tag, { onDelete: "clear" }) tags?: Tag[];
}

const own = rows<Note>("USER", (user) => ({ author: { eq: user.username } }));

@Resource({ title: "author", access: { read: [own, "MANAGER"], write: own, delete: [own, "MANAGER"] } })
export class Note {
  @Id() id!: number;
  @Text() author!: string;
  @LongText({ optional: true }) text?: string;
  @File({ optional: true }) scan?: string;
  @BelongsTo(() => Line, { optional: true, onDelete: "cascade" }) line?: Line;
  @BelongsTo(() => Note, { optional: true, onDelete: "cascade" }) parent?: Note;
  @BelongsTo(() => Product, { optional: true }) product?: Product;
}

@Resource({ access: open, history: false })
export class Reminder {
  @Id() id!: number;
  @BelongsTo(() => Invoice, { optional: true, onDelete: "cascade" }) invoice?: Invoice;
}

@Resource({
  access: { ...open, restore: rows("USER", { size: { lt: 10 } }), history: rows("USER", { size: { lt: 100 } }) },
})
export class Task {
  @Id() id!: number;
  @Text() name!: string;
  @Integer({ default: 1 }) size!: number;
  @LongText({ optional: true }) text?: string;
  @BelongsTo(() => Invoice, { optional: true, onDelete: "clear" }) invoice?: Invoice;
  @ManyToMany(() => Invoice, { onDelete: "clear" }) mentions?: Invoice[];
  @File({ optional: true }) brief?: string;
  @BelongsTo(() => Task, { optional: true }) after?: Task;
}

@Resource({
  access: { ...open, read: [rows("USER", { name: { ne: "Closed" } }), "MANAGER"] },
  hooks: {
    async beforeWrite({ action, previous }, { records }) {
      if (action !== "delete") return;
      for (const { id } of (await records.list(Paper, { filter: { folderId: { eq: previous.id } } })).data)
        await records.update(Paper, id, { folderId: null });
    },
  },
})
export class Folder {
  @Id() id!: number;
  @Text() name!: string;
  @Integer({ default: 0 }) sheets!: number;
}

@Resource({ access: open })
export class Paper {
  @Id() id!: number;
  @BelongsTo(() => Folder, { optional: true }) folder?: Folder;
}

@Resource({
  access: open,
  hooks: {
    beforeWrite({ action, data, restored }, { user }) {
      if (restored && data.name === "Sealed") throw new ApiError("FORBIDDEN", "A sealed sheet is not filed again.");
      return action === "create" ? { author: user?.username } : undefined;
    },
    async afterWrite({ action, record, restored }, { records }) {
      const folder = action === "create" && !restored && (await records.get(Folder, record.folderId));
      if (folder) await records.update(Folder, folder.id, { sheets: folder.sheets + 1 });
    },
  },
})
export class Sheet {
  @Id() id!: number;
  @Text() name!: string;
  @Text({ optional: true, readOnly: true }) author?: string;
  @BelongsTo(() => Folder, { onDelete: "cascade" }) folder?: Folder;
}

export const billing = defineApp({
  resources: [Product, Tag, Invoice, Line, Note, Reminder, Task, Folder, Paper, Sheet, User, Role],
  accounts: { resource: User },
  roles: { MANAGER: ["USER"], CLERK: ["USER"], USER: [] },
});

/** The application on a database, with an account for each role, and a way to make records. */
export function useBilling(target: Target) {
  const api = useApi(target, billing, useFolder());
  const as = {} as Record<"manager" | "clerk" | "ann", Client>;
  beforeAll(async () => {
    as.manager = await api.addUser("manager", "MANAGER");
    as.clerk = await api.addUser("clerk", "CLERK");
    as.ann = await api.addUser("ann", "USER");
  });
  const make = async (type: any, data: object = {}): Promise<number> => {
    const named = "name" in data || [Note, Reminder].includes(type) ? data : { name: randomUUID(), ...data };
    return (await api.records.create<any>(type, named)).id;
  };
  const read = async (type: any, id: number): Promise<any> => api.records.get(type, id);
  return { api, as, make, read };
}
