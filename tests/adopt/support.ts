import { afterAll, beforeAll } from "@jest/globals";
import { type Adoption, planAdoption, writeAdoption } from "../../cli/adopt/adopt.js";
import type { App } from "../../engine/app.js";
import { createProject, type Project } from "../migrations/project.js";
import { connect, type Connection } from "../migrations/support.js";
import { type Api, type Client, startApi } from "../support/api.js";
import type { Target } from "../support/databases.js";

/** Plans and writes, and gives the application as it is then. */
export async function adopt({ db }: Connection, project: Project, options: { infer?: boolean } = {}) {
  let app = await project.load();
  const adoption = await planAdoption({ db, app, folder: project.folder, ...options });
  await writeAdoption(project.folder, adoption, async () => (app = await project.load()));
  return { adoption, app };
}

/** A database that the statements make, adopted by a new project and served. */
export function useAdopted(target: Target, statements: string[], options?: { infer?: boolean }) {
  const at = {} as { old: Connection; project: Project; adoption: Adoption; app: App; api: Api; admin: Client };
  beforeAll(async () => {
    at.project = createProject();
    at.old = await connect(await target.create());
    await at.old.sql(...statements);
    Object.assign(at, await adopt(at.old, at.project, options));
    at.api = await startApi(at.old.database, at.app);
    at.admin = await at.api.signIn("admin");
  });
  afterAll(async () => {
    at.project?.remove();
    await at.api?.stop();
    await at.old?.close();
    await at.old?.database.drop();
  });
  return at;
}
