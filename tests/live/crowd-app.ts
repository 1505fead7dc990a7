// Rules and resolvers that look at who asks, for many subscribers at once.
import "haricot/graphql";
import { Arg, Ctx, FieldResolver, Resolver, Root } from "type-graphql";
import {
  anyone,
  BelongsTo,
  defineApp,
  HasMany,
  Id,
  Integer,
  LongText,
  ManyToMany,
  type RequestContext,
  Resource,
  rows,
  Text,
} from "../../engine/index.js";
import { Role } from "../../schema/role.js";
import { User } from "../../schema/user.js";

const held = rows<Desk>("USER", (user) => ({ holder: { eq: user.username } }));

@Resource({ access: { read: held, write: held } })
export class Desk {
  @Id() id!: number;
  @Text() holder!: string;
  @BelongsTo(() => Ticket, { optional: true }) ticket?: Ticket;
}

const written = rows<Notice>("USER", (user) => ({ author: { eq: user.username } }));

@Resource({ access: { read: anyone, write: written } })
export class Notice {
  @Id() id!: number;
  @Text({ default: "nobody" }) author!: string;
  @Integer({ default: 0 }) views!: number;
  @Integer({ optional: true, access: { read: "SUPERVISOR" } }) cost?: number;
  @LongText({ optional: true }) text?: string;
  @BelongsTo(() => Desk, { optional: true }) desk?: Desk;
}

const assigned = rows<Ticket>("USER", (user) => ({ assignee: { eq: user.username } }));
const watched = rows<Ticket>("USER", (user) => ({ watchers: { id: { eq: user.id } } }));

@Resource({ access: { read: [assigned, watched] } })
export class Ticket {
  @Id() id!: number;
  @Text() assignee!: string;
  @ManyToMany(() => User, { onDelete: "clear" }) watchers?: User[];
  @HasMany(() => Desk, "ticket") desks?: Desk[];
}

/** `waiting(gate: "a")` answers when that gate's promise has settled. */
export const gates = new Map<string, () => Promise<unknown>>();

@Resolver(() => Notice)
class NoticeResolver {
  /** It keeps its answer on the record, as a careless resolver might. */
  @FieldResolver(() => String)
  reader(@Root() notice: Notice & { kept?: string }, @Ctx() { user }: RequestContext) {
    return (notice.kept ??= user?.username ?? "guest");
  }

  @FieldResolver(() => Boolean)
  async waiting(@Arg("gate", () => String) gate: string) {
    await gates.get(gate)?.();
    return true;
  }
}

export const crowdApp = defineApp({
  resources: [Notice, Ticket, Desk, User, Role],
  roles: { SUPERVISOR: ["USER"], USER: [] },
  accounts: { resource: User },
  resolvers: () => [NoticeResolver],
});

/** Holds every `waiting` field with this name until `open` is called. */
export function closeGate(name: string) {
  let [open, onReached] = [() => {}, () => {}];
  const opened = new Promise<void>((resolve) => (open = resolve));
  const reached = new Promise<void>((resolve) => (onReached = resolve));
  gates.set(name, () => (onReached(), opened));
  return { open, reached };
}
