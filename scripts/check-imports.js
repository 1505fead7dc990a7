// Holds every import, of types too, to the layers below. The linter finds cycles between files.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";

const inEngine = (...names) => names.map((name) => `engine/${name}`);

const FEATURES = inEngine(
  "actions",
  "auth",
  "check",
  "data-migrations",
  "exchange",
  "files",
  "history",
  "jobs",
  "live",
  "mail",
  "preferences",
  "settle",
  "webhooks",
);

/**
 * From the bottom up. Each part is a folder, a file, or both under one name. It may import from the layers before its
 * own, and not from the other parts of its own layer.
 */
const LAYERS = [
  inEngine("model", "log"),
  inEngine("config", "monitoring"),
  inEngine("db", "storage"),
  inEngine("records"),
  inEngine("app"),
  inEngine("http", "totals", "zone"),
  inEngine("rest", "graphql"),
  FEATURES,
  inEngine("features"),
  inEngine("runtime"),
  inEngine("migrate-app"),
  inEngine("prepare-database"),
  inEngine("seed-database", "host"),
  inEngine("index", "lambda", "testing"),
  ["schema", "infra"],
  ["cli", "functions"],
];

const IMPORT = /\b(?:import|export)( type)?\s[^;]*?\bfrom "([^"]+)"|\bimport\s*\(?"([^"]+)"/g;

const partOf = (path) => path.split("/", path.startsWith("engine/") ? 2 : 1).join("/");
const layerOf = (part) => LAYERS.findIndex((parts) => parts.includes(part));

function faultOf({ from, to, typesOnly }) {
  const [own, other] = [partOf(from), partOf(to)];
  if (own === other) return undefined;
  if (own === "admin") {
    const isShared = other === "engine/model" || (typesOnly && other.startsWith("engine/"));
    return isShared ? undefined : "the panel shares only types and the model's rules with the server";
  }
  if (["schema", "functions"].includes(own) && other.startsWith("engine/"))
    return 'an application imports from "haricot" alone';
  const unlisted = [own, other].find((part) => layerOf(part) < 0);
  if (unlisted) return `${unlisted} is in no layer`;
  if (layerOf(other) < layerOf(own)) return undefined;
  if (layerOf(other) > layerOf(own)) return "that is a higher layer";
  if (!FEATURES.includes(own)) return "the parts of one layer do not know each other";
  return to === `${other}/public` ? undefined : "a feature imports only another's public.ts";
}

/** Whether `start` imports `goal`, directly or through other parts. */
function reaches(imports, start, goal) {
  const reached = new Set([start]);
  for (const part of reached) for (const { from, to } of imports) if (partOf(from) === part) reached.add(partOf(to));
  return reached.has(goal);
}

function importsIn(root) {
  const nameOf = (file) =>
    relative(root, file)
      .replaceAll(sep, "/")
      .replace(/\.[jt]sx?$/, "");
  // A message or a comment may show an import of a file that is not ours.
  const exists = (name) => ["", ".ts", ".tsx", ".js"].some((extension) => existsSync(join(root, name + extension)));
  return ["engine", "schema", "functions", "cli", "infra", "admin"]
    .flatMap((folder) => readdirSync(join(root, folder), { recursive: true }).map((name) => join(root, folder, name)))
    .filter((file) => /\.tsx?$/.test(file))
    .flatMap((file) =>
      [...readFileSync(file, "utf8").matchAll(IMPORT)].flatMap(([, typesOnly, named, bare]) => {
        const specifier = named ?? bare;
        const to = nameOf(join(dirname(file), specifier));
        return specifier.startsWith(".") && exists(to) ? { from: nameOf(file), to, typesOnly } : [];
      }),
    );
}

export function importFaults(root) {
  const imports = importsIn(root);
  // Every other import that is allowed points down, so only these can form a cycle.
  const sideways = imports.filter(({ from, to }) => {
    const [own, other] = [partOf(from), partOf(to)];
    return own !== other && FEATURES.includes(own) && FEATURES.includes(other);
  });
  const closesCycle = (one) => sideways.includes(one) && reaches(sideways, partOf(one.to), partOf(one.from));
  return imports.flatMap((one) => {
    const fault = faultOf(one) ?? (closesCycle(one) && "that closes a cycle between folders");
    return fault ? [`${one.from} imports ${one.to}: ${fault}.`] : [];
  });
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const faults = importFaults(fileURLToPath(new URL("..", import.meta.url)));
  for (const fault of faults) console.error(fault);
  process.exitCode = faults.length > 0 ? 1 : 0;
}
