// Compiled against the package's types, and never run.
import {
  anyone,
  BelongsTo,
  type Data,
  defineRoute,
  type Filter,
  HasMany,
  Id,
  Json,
  type Records,
  Resource,
  rows,
  type Rule,
  signedIn,
  Text,
  type UrlRule,
} from "haricot";

const staff: Rule = ["TELLER", "SUPERVISOR"];
const staffToo: Rule<any> = [staff, signedIn];
const own: Rule = [rows("USER", (user) => ({ ownerId: { eq: user.id } })), staff];
const ownToo: Rule<any> = rows("USER", (user) => ({ ownerId: { eq: user.id } }));
const inferred = rows(staff, { name: { ne: "" } });
const shared = { read: own, write: ownToo, delete: inferred };

@Resource({ access: { read: anyone } })
class Owner {
  @Id() id!: number;
  @HasMany(() => Note, "owner") notes?: Note[];
}

abstract class Owned {
  @Id() id!: number;
  @Text({ access: { write: staff } }) name!: string;
  @BelongsTo(() => Owner) owner?: Owner;
}

const checked: Rule<Owned> = rows("USER", (user) => ({ ownerId: { eq: user.id } }));
// @ts-expect-error The class has no such field.
export const misspelt: Rule<Owned> = rows("USER", { ownrId: { eq: 1 } });

@Resource({
  access: { ...shared, history: staffToo, restore: [checked, rows(own, { name: { eq: "x" } })] },
  preview: { fields: ["name", "payload"], to: own },
  actions: { touch: { access: own, set: { payload: { touched: true } } } },
  hooks: { beforeWrite: ({ data }) => ({ payload: { ...data.payload, seen: true } }) },
})
class Note extends Owned {
  @Json() payload!: any;
  @Json({ optional: true }) extra?: any;
  @Json() entries!: any[];
  @Json() settings!: Record<string, any>;
  @Json() anything!: unknown;
}

@Resource({ access: { read: [own, checked], write: staff } })
export class Task extends Owned {
  @Text() state!: string;
}

// @ts-expect-error A rule that is written in place is still checked against its class.
@Resource({ access: { read: [own, rows("USER", { stat: { eq: "open" } })] } })
export class Misspelt extends Owned {}

export const urlRule: UrlRule = { pattern: "/api/**", access: staff };
defineRoute({ method: "GET", path: "/a", access: staff, handle: () => 1 });
// @ts-expect-error A route has no rows.
defineRoute({ method: "GET", path: "/b", access: rows("USER", { name: { eq: "x" } }), handle: () => 1 });

export async function jsonFields(records: Records): Promise<unknown> {
  const note = await records.create(Note, { payload: { a: 1 }, extra: null, entries: [1, "b"], settings: {} });
  await records.update(Note, note.id, { payload: "text", anything: 7 });
  await records.update(Owner, 1, { notes: [{ payload: [1, 2] }] });
  const filter: Filter<Note> = { payload: { isNull: false }, entries: { isNull: true } };
  // @ts-expect-error It is no belongs-to relation.
  const asRelation: Data<Note> = { payloadId: 1 };
  // @ts-expect-error Nor a list of records.
  const asList: Data<Note> = { entryIds: [1] };
  // @ts-expect-error A read gives no id for it.
  const { payloadId } = note;
  return [note.payload.a.b, payloadId, filter, asRelation, asList];
}
