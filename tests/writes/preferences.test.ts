import { expect, test } from "@jest/globals";
import { BelongsTo, defineApp, Id, ManyToMany, Password, Resource, Text, Username } from "haricot";
import { useApi } from "../support/api.js";
import { describeOn, TARGETS } from "../support/databases.js";

@Resource()
class Team {
  @Id() id!: number;
}

@Resource()
class Role {
  @Id() id!: number;
  @Text({ unique: true }) name!: string;
}

@Resource()
class Member {
  @Id() id!: number;
  @Username() username!: string;
  @Password() password!: string;
  @ManyToMany(() => Role) roles?: Role[];
  @BelongsTo(() => Team, { optional: true, onDelete: "cascade" }) team?: Team;
}

describeOn(
  TARGETS.filter(({ driver }) => driver === "tcp"),
  "preferences",
  (target) => {
    const api = useApi(target, defineApp({ resources: [Team, Role, Member], accounts: { resource: Member } }));

    test("go with an account that a cascade takes along", async () => {
      const [ada, team] = [await api.addUser("ada"), await api.records.create(Team, {})];
      await api.records.update<any>(Member, ada.user.id, { teamId: team.id });
      for (const client of [ada, api.admin]) await client.patch("/api/auth/me/preferences", { theme: "dark" });
      await api.records.delete(Team, team.id);
      expect(await api.run("select user_id as c0 from haricot_preference")).toEqual([[String(api.admin.user.id)]]);
    });
  },
);
