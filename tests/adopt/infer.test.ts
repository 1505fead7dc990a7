import { expect, test } from "@jest/globals";
import type { App } from "../../engine/app.js";
import { createProject } from "../migrations/project.js";
import { describeOn, TARGETS } from "../support/databases.js";
import { adopt, useAdopted } from "./support.js";

const TABLES = [
  "create table t_team (team_id int primary key, team_name varchar(20), parent_id int)",
  "create table t_skill (code varchar(9) primary key, name varchar(20))",
  "create table badge (id int primary key, name varchar(20))",
  `create table players (id int primary key, name varchar(20), team_id int, former_team_id int, badge_id int,
    skill_id int, session_id int)`,
  "create table player_skill (player_id int, skill_code varchar(9), primary key (player_id, skill_code))",
  "create table score (player_id int, round int, points int, primary key (player_id, round))",
  "create table remark (id int primary key, player_id int, player_type varchar(9))",
  "create table t_club_kit_size (id int primary key)",
  "create table t_club_kits (id int primary key, size_id int, kit_parent int)",
  "insert into t_team values (1, 'Reds', 0), (2, 'Young Reds', 1), (3, 'Blues', 0)",
  "insert into t_skill values ('hd', 'Heading')",
  "insert into badge values (1, 'Gold')",
  "insert into players values (1, 'Ann', 2, null, 1, 1, 1), (2, 'Bo', 1, null, 77, 1, 1)",
  "insert into player_skill values (1, 'hd')",
  "insert into score values (1, 1, 5)",
];

const GUESSED = [
  "player_skill.player_id",
  "player_skill.skill_code",
  "players.former_team_id",
  "players.team_id",
  "score.player_id",
  "t_club_kits.kit_parent",
  "t_club_kits.size_id",
  "t_team.parent_id",
];

const membersOf = ({ model }: App) =>
  Object.fromEntries(model.resources.map(({ name, members }) => [name, [...members.keys()].toSorted()]));

describeOn(
  TARGETS.filter(({ driver }) => driver !== "embedded"),
  "relations with no foreign key",
  (target) => {
    const counted = target.dialect === "mysql" ? "int auto_increment" : "serial";
    const archive = `create table old_team (team_id ${counted}, season int, primary key (team_id, season))`;
    const at = useAdopted(target, [...TABLES, archive], { infer: true });
    const subjectsOf = (findings: readonly { subject: string }[]) => findings.map(({ subject }) => subject).toSorted();

    test("are guessed from names, types and values, and marked as guesses", () => {
      expect(subjectsOf(at.adoption.findings.filter(({ kind }) => kind === "guess"))).toEqual(GUESSED);
      expect(at.adoption.joinTables).toEqual(["player_skill"]);
      expect(at.project.read("t-team.ts")).toContain(
        "// A guess: t_team.parent_id seems to point to t_team, by its name, and 1 of 1 values that are there; 0 seems to stand for none",
      );
      expect(at.project.read("player.ts")).toContain(
        "players.former_team_id seems to point to t_team, by its name alone.",
      );
    });

    test("are read and guarded like any others, and add nothing to the database", async () => {
      const query =
        "{ player(id: 1) { team { parent { teamName parentId parent { id } } } tSkills { name } scores { points } } }";
      expect((await at.admin.graphql(query)).data.player).toEqual({
        team: { parent: { teamName: "Reds", parentId: "0", parent: null } },
        tSkills: [{ name: "Heading" }],
        scores: [{ points: 5 }],
      });
      expect((await at.admin.patch("/api/players/1", { teamId: 9 })).status).toBe(422);
      expect((await at.admin.delete("/api/t-teams/2")).status).toBe(409);
      expect((await at.admin.patch("/api/t-teams/1", { teamName: "Old Reds", parentId: 0 })).status).toBe(200);
      expect(await at.old.migrate(at.app, { plan: true })).toMatchObject({ changes: [], problems: [] });
    });

    test("a record comes back with its placeholder, which no other write may give", async () => {
      expect((await at.admin.delete("/api/t-teams/3")).status).toBe(204);
      expect((await at.admin.post("/api/t-teams/3/restore", { parentId: -1 })).status).toBe(422);
      expect((await at.admin.post("/api/t-teams/3/restore", {})).body).toMatchObject({ id: 3, parentId: 0 });
      expect((await at.admin.patch("/api/t-teams/2", { parentId: 0 })).status).toBe(422);
    });

    test("are only proposed at first, and later put into the classes without undoing an edit", async () => {
      const project = createProject();
      try {
        const first = await adopt(at.old, project);
        expect(subjectsOf(first.adoption.proposals)).toEqual(GUESSED);
        expect(membersOf(first.app).Player).not.toContain("team");

        const own = project.read("player.ts").replace("name?: string;", "name?: string; // On the shirt.");
        project.write("player.ts", own.replaceAll("\n", "\r\n"));
        const team = project.read("t-team.ts");
        project.write(
          "t-team.ts",
          team.replace("@Integer({ optional: true }) parentId", "@Integer({ optional: true, min: 0 }) parentId"),
        );
        const second = await adopt(at.old, project, { infer: true });
        expect(subjectsOf(second.adoption.proposals)).toEqual(["t_team.parent_id"]);
        expect(project.read("t-team.ts")).toContain("min: 0 }) parentId");
        expect(project.read("player.ts")).toContain("// On the shirt.\r\n");
        expect(project.read("player.ts")).not.toMatch(/[^\r]\n/);
        expect(Object.keys(project.contents())).not.toContain("player-skill.ts");

        project.write("t-team.ts", project.read("t-team.ts").replace(", min: 0", ""));
        const third = await adopt(at.old, project, { infer: true });
        expect(membersOf(third.app)).toEqual(membersOf(at.app));
        expect((await adopt(at.old, project, { infer: true })).adoption).toMatchObject({
          files: [],
          edits: [],
          proposals: [],
        });
      } finally {
        project.remove();
      }
    });
  },
);
