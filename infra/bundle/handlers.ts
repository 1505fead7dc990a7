// What the functions of serverless.yml ask of Haricot, as their code shows it.
import { realpath } from "node:fs/promises";
import { posix } from "node:path";
import { build } from "esbuild";
import type { Framework, FunctionConfig } from "../framework.js";
import { builtInWorker } from "./built-in-worker.js";
import { COMPILE_OPTIONS, compiled, OWN_IMPORT } from "./compile.js";

export interface Handler {
  /** What it uses from haricot/lambda. */
  readonly calls: ReadonlySet<string>;
  /** It loads Haricot, by way of the application or by itself. */
  readonly usesApp: boolean;
  readonly sendsMail: boolean;
}

/** The handler's file, with no extension. Undefined for a function that Haricot does not bundle. */
export function entryFileOf({ provider }: Framework["service"], config: FunctionConfig): string | undefined {
  const { handler, runtime = provider.runtime ?? "nodejs" } = config;
  if (!handler || !runtime.startsWith("nodejs") || config.package?.artifact) return undefined;
  return posix.normalize(handler.replace(/\.\w+$/, ""));
}

/** Compiles the project's own files alone, which drops comments, types and unused code. */
async function readHandler(folder: string, entry: string): Promise<Handler> {
  const building = build({
    ...COMPILE_OPTIONS,
    absWorkingDir: folder,
    entryPoints: [`./${entry}`],
    packages: "external",
    minifyWhitespace: true,
    minifySyntax: true,
    legalComments: "none",
    metafile: true,
    write: false,
    outdir: folder,
    plugins: [builtInWorker(folder)],
  });
  const { outputFiles, metafile } = await compiled(entry, building);
  const code = outputFiles.map(({ text }) => text).join("\n");
  const imported = Object.values(metafile.outputs).flatMap(({ imports }) => imports.map(({ path }) => path));
  // The project may have a function of its own by one of these names, so only what comes from Haricot counts.
  const named = [...code.matchAll(/import\{([^}]*)\}from"haricot\/lambda"/g)].map(([, names]) => names).join();
  const isWhole = /(\* ?as \w+ from|(import|require)\d*\()"haricot\/lambda"/.test(code);
  return {
    calls: new Set((isWhole ? code : named).match(/\b(app|worker|rest|graphql|live|exchange|migrate)Function\b/g)),
    usesApp: imported.some((path) => OWN_IMPORT.test(path)),
    sendsMail: /\bmail\d*\.send\(/.test(code),
  };
}

/** By the functions' keys. */
export async function readHandlers(
  { serviceDir, service }: Framework,
  keys: readonly string[],
): Promise<Map<string, Handler>> {
  const folder = await realpath(serviceDir);
  const reading = keys.map(async (key) => {
    const config = service.functions[key];
    const entry = config && entryFileOf(service, config);
    return entry ? [[key, await readHandler(folder, entry)] as const] : [];
  });
  return new Map((await Promise.all(reading)).flat());
}
