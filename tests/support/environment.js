import { AsyncLocalStorage } from "node:async_hooks";
import { readFileSync } from "node:fs";
import { setFlagsFromString } from "node:v8";
import { constants, createContext } from "node:vm";
import { TestEnvironment } from "jest-environment-node";

// Each file loads the engine anew, and most end before optimised code has repaid its compiling. Later Nodes lack the flag.
if (process.version.startsWith("v20.")) setFlagsFromString("--interrupt-budget=1000000");

// V8 shares the machine code of a module while one copy lives, so that no test file compiles the embedded database anew.
const EMBEDDED_DATABASE = new URL("pglite.wasm", import.meta.resolve("@electric-sql/pglite"));
export const keptAlive = new WebAssembly.Module(readFileSync(EMBEDDED_DATABASE));

// Until it is disabled, an AsyncLocalStorage slows every promise of its process, and each test file makes three.
const storages = new Set();
const { run } = AsyncLocalStorage.prototype;
AsyncLocalStorage.prototype.run = function (...parameters) {
  storages.add(this);
  return run.apply(this, parameters);
};

let shared;

/**
 * Jest's Node environment, on an ordinary global object. Jest's own sends every read of a global, even of `Object` or
 * `Math`, through a proxy, which makes the engine, the AWS SDK and the embedded database several times slower.
 *
 * A worker's files share one, so that runtime.js can keep their packages loaded. A file that replaces globals says
 * `@own-sandbox` in its first comment. Watch mode and coverage need Jest's usual fresh start.
 */
export default class PlainGlobalsEnvironment extends TestEnvironment {
  #variables;

  constructor(config, context) {
    const { watch, watchAll, collectCoverage } = config.globalConfig;
    const isShared = !(watch || watchAll || collectCoverage || "own-sandbox" in context.docblockPragmas);
    if (isShared && shared) return shared;
    super(config, context);
    this.isShared = isShared;
    if (isShared) shared = this;

    const plain = createContext(constants.DONT_CONTEXTIFY);
    const ownBuiltIns = Reflect.ownKeys(plain).filter((name) => !["ArrayBuffer", "Uint8Array"].includes(name));
    for (const name of Reflect.ownKeys(this.global).filter((key) => !ownBuiltIns.includes(key))) {
      const { get, value } = Object.getOwnPropertyDescriptor(this.global, name);
      const set = (next) => Object.defineProperty(plain, name, { value: next, writable: true })[name];
      // Node loads some of its globals on first use.
      const lazy = { get: () => set(get()), set };
      Object.defineProperty(plain, name, { configurable: true, ...(get ? lazy : { value, writable: true }) });
    }
    plain.Symbol.dispose ??= Symbol.dispose;
    plain.Symbol.asyncDispose ??= Symbol.asyncDispose;
    this.context = this.global = plain.global = plain;
    this.moduleMocker = new this.moduleMocker.constructor(plain);
    this.fakeTimersModern = new this.fakeTimersModern.constructor({ config: config.projectConfig, global: plain });
    this.#variables = { ...plain.process.env };
  }

  async teardown() {
    for (const storage of storages) storage.disable();
    storages.clear();
    if (!this.isShared) return super.teardown();
    // type-graphql keeps every class that was ever declared.
    delete this.global.TypeGraphQLMetadataStorage;
    const { env } = this.global.process;
    for (const name of Object.keys(env)) delete env[name];
    Object.assign(env, this.#variables);
  }
}
