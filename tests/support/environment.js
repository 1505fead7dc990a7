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

/**
 * Jest's Node environment, on an ordinary global object. Jest's own sends every read of a global, even of `Object` or
 * `Math`, through a proxy, which makes the engine, the AWS SDK and the embedded database several times slower.
 */
export default class PlainGlobalsEnvironment extends TestEnvironment {
  constructor(...settings) {
    super(...settings);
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
    this.fakeTimersModern = new this.fakeTimersModern.constructor({ config: settings[0].projectConfig, global: plain });
  }

  async teardown() {
    for (const storage of storages) storage.disable();
    storages.clear();
    await super.teardown();
  }
}
