// A project as release 0.1.0 left it, which has since gained jobs, mail, webhooks and functions of its own.
import { appendFileSync, cpSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../../host/process.js";
import { copyOfCheckout, folderWith } from "./packaging.js";

const INDEX = `import { anyone, defineApp, defineJob, Id, Resource, Text } from "haricot";
import { Role } from "./role.js";
import { User } from "./user.js";

@Resource({
  access: { read: anyone, write: anyone },
  actions: {
    shout: { access: anyone, background: true, set: ({ record }) => ({ text: record.text + "!" }) },
    print: { on: "resource", access: anyone, background: true, run: () => ({ file: { name: "notes.txt", content: "Printed" } }) },
  },
})
export class Note {
  @Id() id!: number;
  @Text() text!: string;
}

export const note = defineJob<string>({
  name: "note",
  transactional: true,
  async run(text, { records, job }) {
    await records.create(Note, { text });
    if (text === "kills its worker" && job.attempt === 1) process.kill(process.pid, "SIGKILL");
  },
});
const yearly = defineJob({
  name: "yearly",
  schedule: "0 2 1 ${((new Date().getUTCMonth() + 6) % 12) + 1} *",
  run: (_, { records }) => records.create(Note, { text: "by the schedule" }),
});

export default defineApp({
  resources: [Note, User, Role],
  roles: { EDITOR: ["USER"], USER: [] },
  accounts: { resource: User },
  webhooks: true,
  jobs: [note, yearly],
  migrations: [{ name: "first", run: ({ enqueue }) => enqueue(note, "by the migration") }],
  routes: [
    {
      method: "POST",
      path: "/queue",
      access: anyone,
      async handle({ body, enqueue, mail }: any) {
        if (body.to) return mail.send({ to: body.to, subject: "Hello", text: body.text });
        await enqueue(note, body.text, body.inMs ? { runAt: new Date(Date.now() + body.inMs) } : {});
        if (body.dies) process.kill(process.pid, "SIGKILL");
      },
    },
  ],
});
`;

const INTAKE = `import { appFunction } from "haricot/lambda";
import app, { Note, note } from "../schema/index.js";

export const handler = appFunction(app, async ({ text }: { text: string }, { records, enqueue }) => {
  await enqueue(note, "after " + text);
  return (await records.create(Note, { text })).text;
});
`;

const SCRIPT = `import { note } from "./schema/index.js";
export default ({ enqueue }) => enqueue(note, "by a script");
`;

const FUNCTIONS = `  order-intake:
    handler: functions/intake.handler
    events:
      - sqs: arn:aws:sqs:us-east-1:123456789012:orders
  report:
    handler: functions/report.handler
`;

export function jobsProject(): string {
  const project = copyOfCheckout();
  for (const path of ["functions/worker.ts", "schema", "panel"]) rmSync(join(project, path), { recursive: true });
  cpSync(join(ROOT, "cli/template/schema"), join(project, "schema"), { recursive: true });
  const file = join(project, "serverless.yml");
  writeFileSync(file, readFileSync(file, "utf8").replace(/ {2}worker:\n( {4}.*\n)+/, ""));
  appendFileSync(file, FUNCTIONS);
  const report = 'import app from "../schema/index.js";\nexport const handler = async () => app.name;\n';
  const files = { "functions/intake.ts": INTAKE, "functions/report.ts": report, "script.ts": SCRIPT };
  return folderWith({ "schema/index.ts": INDEX, ".env": "WEBHOOK_ALLOWED_HOSTS=127.0.0.1\n", ...files }, project);
}
