import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { launch, ROOT, scratchFolder } from "../../host/process.js";
import { BRIEF_RUN } from "../../support/node-flags.js";

// In a process of its own, since jest's sandbox slows it down.
const SCRIPT = `
const { RegoEngine, TemplateFile } = require("@aws/cloudformation-validate");
const engine = new RegoEngine();
const reports = process.argv.slice(1).map((path) => engine.validateTemplate(new TemplateFile(path)).diagnostics);
console.log(JSON.stringify(reports.map((all) => all.map((one) => one.severity + " " + one.ruleId + " " + one.message))));`;

/** What AWS's offline validator has against each template, short of advice. */
export async function errorsIn(...templates: object[]): Promise<string[][]> {
  const folder = scratchFolder();
  const paths = templates.map((template, n) => {
    writeFileSync(join(folder, `${n}.json`), JSON.stringify(template));
    return join(folder, `${n}.json`);
  });
  const { code, stdout, stderr } = await launch([process.execPath, BRIEF_RUN, "-e", SCRIPT, ...paths], { cwd: ROOT })
    .exit;
  if (code !== 0) throw new Error(stderr);
  return JSON.parse(stdout).map((lines: string[]) => lines.filter((line) => /^(fatal|error)/i.test(line)));
}
