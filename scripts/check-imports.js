// Holds every import, of types too, to one direction. The linter finds cycles between files.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";

/** From the bottom up. A file may import from its own layer and from those before it. */
const LAYERS = [
  ["engine/model", "engine/log"],
  ["engine/config"],
  ["engine/db", "engine/storage"],
  ["engine/records", "engine/app/route", "engine/app/url-rules", "engine/app/ant-pattern"],
  ["engine/http"],
  ["engine"],
  ["engine/host", "engine/lambda"],
  ["schema", "infra"],
  ["cli", "functions"],
];

/** Types that lower layers name in their signatures. No code comes with them. */
const SHARED_TYPES = ["engine/app", "engine/records/services/request-context"];

const IMPORT = /\b(?:import|export)( type)?\s[^;]*?\bfrom "([^"]+)"|\bimport\s*\(?"([^"]+)"/g;

function layerOf(path) {
  const within = LAYERS.flat().filter((name) => path === name || path.startsWith(`${name}/`));
  const [closest] = within.toSorted((a, b) => b.length - a.length);
  return LAYERS.findIndex((names) => names.includes(closest));
}

function faultOf(from, to, typesOnly) {
  const [top, targetTop] = [from, to].map((path) => path.split("/")[0]);
  if (top === "admin") {
    const isShared = targetTop === "admin" || to.startsWith("engine/model/") || (typesOnly && targetTop === "engine");
    return isShared ? undefined : "the panel shares only types and the model's rules with the server";
  }
  if (["schema", "functions"].includes(top) && targetTop === "engine")
    return 'an application imports from "haricot" alone';
  if (typesOnly && SHARED_TYPES.includes(to)) return undefined;
  const [own, other] = [layerOf(from), layerOf(to)];
  return other < 0 || other > own ? "that is no lower layer" : undefined;
}

export function importFaults(root) {
  const files = ["engine", "schema", "functions", "cli", "infra", "admin"].flatMap((folder) =>
    readdirSync(join(root, folder), { recursive: true })
      .filter((name) => /\.tsx?$/.test(name))
      .map((name) => join(root, folder, name)),
  );
  const nameOf = (file) =>
    relative(root, file)
      .replaceAll(sep, "/")
      .replace(/\.[jt]sx?$/, "");
  return files.flatMap((file) =>
    [...readFileSync(file, "utf8").matchAll(IMPORT)].flatMap(([, typesOnly, named, bare]) => {
      const specifier = named ?? bare;
      if (!specifier.startsWith(".")) return [];
      const [from, to] = [nameOf(file), nameOf(join(dirname(file), specifier))];
      const fault = faultOf(from, to, typesOnly !== undefined);
      return fault ? [`${from} imports ${to}: ${fault}.`] : [];
    }),
  );
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const faults = importFaults(fileURLToPath(new URL("..", import.meta.url)));
  for (const fault of faults) console.error(fault);
  process.exitCode = faults.length > 0 ? 1 : 0;
}
