// A thread that runs hash-wasm's functions, one at a time. It is plain JavaScript, since Node loads it as it is; each
// build puts it beside threads.ts. A failure ends the thread, which its owner notices.
import { on } from "node:events";
import { parentPort } from "node:worker_threads";
import { argon2d, argon2i, argon2id, bcrypt, bcryptVerify } from "hash-wasm";

const FUNCTIONS = { argon2d, argon2i, argon2id, bcrypt, bcryptVerify };

for await (const [{ name, options }] of on(parentPort, "message"))
  parentPort.postMessage(await FUNCTIONS[name](options));
