import type { Plugin } from "vite";

/** What an application's panel code may import without installing it. It gets the very copies that the panel runs on. */
const SHARED = [
  "haricot/panel",
  "react",
  "react/jsx-runtime",
  "react-dom",
  "react-router-dom",
  "@mui/material",
  "@mui/material/utils",
  "@tanstack/react-query",
];
const COMMON_JS = ["react", "react/jsx-runtime", "react-dom"];
const PREFIX = "\0shared:";

/**
 * React Router is one module, so whatever is shared of it lands in the first screen. These parts serve a server or its
 * framework mode, and cannot work in the panel. Their names stay, so that code which merely imports them still loads.
 */
const NOT_FOR_PANELS =
  `HydratedRouter Links Meta Scripts ServerRouter StaticRouterProvider createRequestHandler createRoutesStub
  createStaticHandler createStaticRouter unstable_RSCStaticRouter unstable_routeRSCServerRequest UNSAFE_RSCDefaultRootErrorBoundary
  UNSAFE_RemixErrorBoundary UNSAFE_createClientRoutes UNSAFE_createClientRoutesWithHMRRevalidationOptOut UNSAFE_decodeViaTurboStream
  UNSAFE_getHydrationData UNSAFE_getPatchRoutesOnNavigationFunction UNSAFE_getTurboStreamSingleFetchDataStrategy
  UNSAFE_useFogOFWarDiscovery`.split(/\s+/);

const refusing = (name: string): string =>
  `export function ${name}() { throw new Error("${name} is for React Router's server or framework mode, not for the panel."); }`;

async function sourceOf(name: string): Promise<string> {
  if (name === "react-router-dom") return [`export * from "${name}";`, ...NOT_FOR_PANELS.map(refusing)].join("\n");
  if (!COMMON_JS.includes(name)) return `export * from "${name}";`;
  // A bundler cannot list the exports of CommonJS.
  const names = Object.keys((await import(name)) as object).filter((key) => /^\w+$/.test(key) && key !== "default");
  return `import all from "${name}"; export default all; export const { ${names.join()} } = all;`;
}

/** Builds each shared module as a file of its own, and lists their addresses in shared.json. */
export function sharedModules(): Plugin {
  const references = new Map<string, string>();
  return {
    name: "shared-modules",
    buildStart() {
      for (const name of SHARED) {
        const chunk = { id: PREFIX + name, name: `shared-${name.replace("@", "").replaceAll("/", "-")}` };
        references.set(name, this.emitFile({ type: "chunk", preserveSignature: "allow-extension", ...chunk }));
      }
    },
    resolveId: { filter: { id: /^.shared:/ }, handler: (id) => id },
    load: { filter: { id: /^.shared:/ }, handler: (id) => sourceOf(id.slice(PREFIX.length)) },
    generateBundle() {
      const addresses = Array.from(references, ([name, reference]) => [name, `/admin/${this.getFileName(reference)}`]);
      this.emitFile({ type: "asset", fileName: "shared.json", source: JSON.stringify(Object.fromEntries(addresses)) });
    },
  };
}
