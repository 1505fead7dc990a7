import { existsSync, unwatchFile, watchFile } from "node:fs";
import type { Command } from "commander";
import { type BuildContext, context, type Plugin } from "esbuild";
import { COMPILE_OPTIONS, describeErrors } from "../../infra/bundle/compile.js";
import { PANEL_ENTRY, panelOptions } from "../../infra/bundle/custom-panel.js";
import { APP_ENTRY } from "../load-app.js";
import { RestartableServer } from "../restartable-server.js";
import { stopRequested } from "../stop-requested.js";
import { terminalLog as log } from "../terminal-log.js";

const SETTINGS_POLL_MS = 500;

/** Calls back at once, and whenever a file that the application imports changes what it compiles to. */
async function watchApp(onChange: () => void): Promise<BuildContext> {
  let last: string | undefined;
  const report: Plugin = {
    name: "report",
    setup(plugin) {
      plugin.onEnd(async ({ errors, outputFiles }) => {
        const previous = last;
        last = outputFiles?.[0]?.hash;
        if (errors.length > 0) console.error(`${await describeErrors("The schema", errors)}\n\nWaiting for a change.`);
        else if (last !== previous) onChange();
      });
    },
  };
  const options = { entryPoints: [APP_ENTRY], write: false, plugins: [report] };
  const watcher = await context({ ...COMPILE_OPTIONS, ...options, packages: "external" });
  await watcher.watch();
  return watcher;
}

/** Calls back whenever the panel code, which need not exist yet, changes what it compiles to. */
async function watchPanel(onChange: () => void): Promise<BuildContext> {
  let last: string | undefined;
  const report: Plugin = {
    name: "report",
    setup(plugin) {
      plugin.onEnd(async ({ errors, outputFiles = [] }) => {
        const previous = last;
        const isFaulty = errors.length > 0 && existsSync(PANEL_ENTRY);
        last = isFaulty ? "faulty" : outputFiles.map(({ hash }) => hash).join();
        // The server reports the first build itself, as it starts.
        if (previous === undefined) return;
        if (isFaulty) console.error(`${await describeErrors("The panel", errors)}\n\nWaiting for a change.`);
        else if (last !== previous) onChange();
      });
    },
  };
  const { plugins = [], ...options } = panelOptions(process.cwd());
  const watcher = await context({ ...options, plugins: [...plugins, report] });
  await watcher.watch();
  return watcher;
}

export function addDevCommand(program: Command): void {
  program
    .command("dev")
    .description("start, and start again whenever a class, a custom page or a setting changes")
    .action(async (_options: unknown, command: Command) => {
      const { properties } = command.optsWithGlobals<{ properties?: string }>();
      const server = new RestartableServer(properties ? ["--properties", properties] : []);
      const stopping = stopRequested();
      const restart = (): void => {
        log.info("Loading the application…");
        server.restart();
      };
      const watchers = [await watchApp(restart), await watchPanel(restart)];
      const settingsFiles = [".env", ...(properties ? [properties] : [])];
      for (const file of settingsFiles) {
        watchFile(file, { interval: SETTINGS_POLL_MS }, (now, before) => now.mtimeMs !== before.mtimeMs && restart());
      }

      await stopping;
      for (const file of settingsFiles) unwatchFile(file);
      // Not awaited: Ctrl-C may have ended esbuild's process too, and then it never settles.
      for (const watcher of watchers) watcher.dispose().catch(() => {});
      await server.stop();
    });
}
