// Reaches into Jest's module registries, so check it when Jest is upgraded.
import Runtime from "jest-runtime";

const KEPT = /[\\/]node_modules[\\/](?!\.cache)/;
/** jest-circus holds a file's tests and listeners in globals under these symbols. */
const CIRCUS_GLOBALS = ["JEST_STATE_SYMBOL", "EVENT_HANDLERS"];

const runtimeOf = new WeakMap();

/**
 * Loads each package once for all the files that share a sandbox, so that it is also compiled and optimised once.
 * The project's own modules are loaded anew for every file, as Jest always does.
 */
export default class KeptPackagesRuntime extends Runtime {
  #environment;

  constructor(config, environment, ...rest) {
    if (runtimeOf.has(environment)) return runtimeOf.get(environment);
    super(config, environment, ...rest);
    this.#environment = environment;
    runtimeOf.set(environment, this);
  }

  teardown() {
    if (!this.#environment.isShared) return super.teardown();
    this.restoreAllMocks();
    this.mockState.clear();
    this.jestGlobals.clearJestObjectCache();
    const { esModuleRegistry, moduleRegistry, moduleMockRegistry, internalModuleRegistry } = this.registries;
    moduleMockRegistry.clear();
    for (const registry of [esModuleRegistry, moduleRegistry])
      for (const path of registry.keys()) if (!KEPT.test(path)) registry.delete(path);

    for (const path of internalModuleRegistry.keys())
      if (path.includes("jest-circus")) internalModuleRegistry.delete(path);
    const { global } = this.#environment;
    for (const key of Object.getOwnPropertySymbols(global))
      if (CIRCUS_GLOBALS.includes(key.description)) delete global[key];
    // Between two tests, Jest refuses to load anything.
    this.enterTestCode();
  }
}
