import { beforeAll, describe, expect, test } from "@jest/globals";
import { Book } from "../../schema/book.js";
import { Comment } from "../../schema/comment.js";
import { Item } from "../../schema/item.js";
import { Order } from "../../schema/order.js";
import { Person } from "../../schema/person.js";
import { Role } from "../../schema/role.js";
import { User } from "../../schema/user.js";
import { type Client, PASSWORD, useApi } from "../support/api.js";
import { describeOn, TARGETS } from "../support/databases.js";
import { idsOf, TRANSPORTS } from "../support/transports.js";

const CALLERS = ["guest", "USER", "TELLER", "SUPERVISOR", "ADMIN"];

// A letter for each caller above: Yes, 401 Unauthenticated, 403 Forbidden, 404 Not found. For a list, N leaves the
// record out. The record is someone else's, unless the row says "own".
const TABLE = `
  resource     list   get    create update delete
  person       UYYYY  UYYYY  UYYYY  UYYYY  UFFYY
  item         UYYYY  UYYYY  UFYYY  UFYYY  UFFYY
  book         YYYYY  YYYYY  UFFYY  UFFYY  UFFYY
  user         UFFFY  UFFFY  UFFFY  UFFFY  UFFFY
  role         UFFFY  UFFFY  UFFFY  UFFFY  UFFFY
  order        UNYYY  UNYYY  UFFFF  UFFFF  UFFYY
  order:own    UYYYY  UYYYY  UFFFF  UFFFF  UFFYY
  comment      UYYYY  UYYYY  UYYYY  UFFFF  UFFYY
  comment:own  UYYYY  UYYYY  UYYYY  UYYYY  UYYYY`;

const LETTERS: Record<string, string> = { UNAUTHENTICATED: "U", FORBIDDEN: "F", NOT_FOUND: "N" };
const [[, ...OPERATIONS], ...ROWS] = TABLE.trim()
  .split("\n")
  .map((line) => line.trim().split(/ +/)) as [string[], ...string[][]];

let made = 0;
const RESOURCES: Record<string, { type: any; data: () => object; change: () => object; owner?: string }> = {
  person: { type: Person, data: () => ({ name: "a", surname: "b" }), change: () => ({ name: `n${++made}` }) },
  item: {
    type: Item,
    data: () => ({ name: "a", model: "b", price: "1.00", qty: 1 }),
    change: () => ({ name: `n${++made}` }),
  },
  book: { type: Book, data: () => ({ name: "a", price: "1.00" }), change: () => ({ name: `n${++made}` }) },
  user: {
    type: User,
    data: () => ({ username: `u${++made}`, password: PASSWORD }),
    change: () => ({ username: `n${++made}` }),
  },
  role: { type: Role, data: () => ({ name: `R${++made}` }), change: () => ({ name: `N${++made}` }) },
  order: {
    type: Order,
    data: () => ({ currency: "EUR", total: "1.00" }),
    change: () => ({ currency: "USD" }),
    owner: "customerId",
  },
  comment: { type: Comment, data: () => ({ text: "a" }), change: () => ({ text: `n${++made}` }), owner: "authorId" },
};

describeOn(TARGETS, "the sample's role table", (target) => {
  const api = useApi(target);
  const callers = new Map<string, Client & { user?: { id: number } }>();
  let strangerId: number;
  beforeAll(async () => {
    callers.set("guest", api.guest).set("ADMIN", api.admin);
    for (const role of ["USER", "TELLER", "SUPERVISOR"]) callers.set(role, await api.addUser(role.toLowerCase(), role));
    strangerId = (await api.records.create(User, { username: "stranger", password: PASSWORD })).id;
  });

  describe.each(TRANSPORTS)("$api", ({ via }) => {
    test.each(ROWS)("%s", async (row, ...expected) => {
      const [name, own] = row!.split(":") as [string, string?];
      const { type, data, change, owner } = RESOURCES[name]!;
      const found = OPERATIONS.map(() => "");
      let record: any;
      for (const caller of CALLERS) {
        const client = callers.get(caller)!;
        const records = via(client, { type: type.name, plural: `${name}s` });
        const ownerId = (own && client.user?.id) || strangerId;
        if (!record || own)
          record = await api.records.create<any>(type, { ...data(), ...(owner && { [owner]: ownerId }) });
        const { id } = record;
        const state = async () => JSON.stringify([await api.records.count(type), await api.records.get(type, id)]);
        const calls: Record<string, () => Promise<{ code?: string }>> = {
          async list() {
            const page = await records.list({ filter: { id: { eq: id } } });
            return page.code || idsOf(page).length === 1 ? page : { code: "NOT_FOUND" };
          },
          get: () => records.get(id),
          create: () => records.create(data()),
          update: () => records.update(id, change()),
          delete: () => records.delete(id),
        };
        let before = await state();
        for (const [position, operation] of OPERATIONS.entries()) {
          const { code } = await calls[operation]!();
          found[position] += code ? (LETTERS[code] ?? code) : "Y";
          if (position < 2) continue;
          const after = await state();
          expect({ caller, operation, changed: after !== before }).toEqual({ caller, operation, changed: !code });
          before = after;
          if (operation === "delete" && !code) record = undefined;
        }
      }
      expect(found).toEqual(expected.slice(0, OPERATIONS.length));
    });
  });

  test("a comment shows its author by username, and nothing else of the account", async () => {
    const user = callers.get("USER")!;
    const { body } = await user.post("/api/comments?include=author", { text: "hello", authorId: strangerId });
    expect(body.author).toEqual({ id: user.user!.id, username: "user" });
    for (const query of [
      "include=author.roles",
      "fields=author.enabled",
      "fields=author.roleIds",
      "filter[author][roles][name]=ADMIN",
      "filter[author][enabled]=true",
      "sort=author.enabled",
    ]) {
      expect([query, (await user.get(`/api/comments?${query}`)).status]).toEqual([query, 403]);
    }
    const { data, errors } = await user.graphql(
      `{ comment(id: ${body.id}) { author { username enabled roles { name } rolesCount roleIds } } }`,
    );
    expect(data.comment.author).toEqual({
      username: "user",
      enabled: null,
      roles: null,
      rolesCount: null,
      roleIds: null,
    });
    expect(errors.map(({ extensions }: any) => extensions.code)).toEqual(Array(4).fill("FORBIDDEN"));
  });

  test("/api/meta tells each caller what they may do, and no more", async () => {
    const metaOf = async (caller: string) => (await callers.get(caller)!.get("/api/meta")).body;
    const rights = ({ resources }: any) =>
      resources.map(
        ({ path, can, limited }: any) =>
          `${path} ${Object.keys(can)
            .filter((action) => can[action])
            .map((action) => (limited.includes(action) ? `(${action})` : action))
            .join(" ")}`,
      );
    const [guest, user, admin] = [await metaOf("guest"), await metaOf("USER"), await metaOf("ADMIN")];
    expect(rights(guest)).toEqual(["books read"]);
    expect(rights(user)).toEqual([
      "persons read create update",
      "items read",
      "books read",
      "orders (read)",
      "order-lines (read)",
      "comments read (create) (update) (delete)",
    ]);
    expect(JSON.stringify(user)).not.toMatch(/password|enabled|SUPERVISOR/);
    expect(admin.roles.find(({ name }: any) => name === "TELLER").can.comments).toEqual({
      read: "all",
      create: "some",
      update: "some",
      delete: "some",
    });
  });
});
