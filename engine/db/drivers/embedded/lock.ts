// The lock is something that the kernel holds for this process, so it ends with the process, however that ends. A file
// with a process id in it would outlive a kill, and be mistaken for a live lock once the id is used again.
import { createHash } from "node:crypto";
import { once } from "node:events";
import { closeSync, constants, openSync, realpathSync, rmSync } from "node:fs";
import { connect, createServer } from "node:net";
import { join } from "node:path";
import { SetupError } from "../../../model/errors.js";

type Unlock = () => Promise<void>;

const LOCK_FILE = "db.lock";
/** On macOS and the BSDs, `open` takes the file's lock. Node does not name this flag. */
const O_EXLOCK = 0x20;

export class FolderInUse extends SetupError {
  constructor(readonly folder: string) {
    super(
      `The data folder ${folder} is in use by another Haricot process: stop that one, or set DATA_DIR to another folder.`,
    );
  }
}

const codeOf = (error: unknown): string | undefined => (error as NodeJS.ErrnoException).code;

/** Undefined when another has the address. */
async function listenOn(address: string): Promise<Unlock | undefined> {
  const server = createServer((socket) => socket.destroy()).unref();
  try {
    await once(server.listen({ path: address, exclusive: true }), "listening");
  } catch (error) {
    if (codeOf(error) === "EADDRINUSE") return undefined;
    throw error;
  }
  return () => new Promise((resolve) => server.close(() => resolve()));
}

async function isListening(address: string): Promise<boolean> {
  const socket = connect(address);
  return once(socket, "connect")
    .then(
      () => true,
      (error: unknown) => codeOf(error) === "EAGAIN",
    )
    .finally(() => socket.destroy());
}

/** An abstract socket is atomic, but another container does not see it. A socket file in the folder is seen there too. */
async function lockOnLinux(folder: string, name: string): Promise<Unlock | undefined> {
  const unlockName = await listenOn(`\0${name}`);
  if (!unlockName) return undefined;
  // A socket's path may have only about 100 bytes, so it is reached through the open folder.
  const descriptor = openSync(folder, "r");
  const file = `/proc/self/fd/${descriptor}/${LOCK_FILE}`;
  let unlockFile: Unlock | undefined;
  const unlock: Unlock = async () => {
    await unlockFile?.();
    closeSync(descriptor);
    await unlockName();
  };
  if (await isListening(file)) return unlock().then(() => undefined);
  try {
    rmSync(file, { force: true });
    unlockFile = await listenOn(file);
  } catch {
    // Some file systems cannot hold a socket. The abstract one still guards this machine.
  }
  return unlock;
}

function lockByOpening(folder: string): Unlock | undefined {
  try {
    const flags = constants.O_CREAT | constants.O_RDWR | constants.O_NONBLOCK | O_EXLOCK;
    const descriptor = openSync(join(folder, LOCK_FILE), flags, 0o600);
    return async () => closeSync(descriptor);
  } catch (error) {
    if (codeOf(error) === "EAGAIN") return undefined;
    throw error;
  }
}

async function tryLock(folder: string): Promise<Unlock | undefined> {
  const name = `haricot-${createHash("sha256").update(realpathSync.native(folder)).digest("hex")}`;
  if (process.platform === "win32") return listenOn(`\\\\.\\pipe\\${name}`);
  return process.platform === "linux" ? lockOnLinux(folder, name) : lockByOpening(folder);
}

export async function lockFolder(folder: string): Promise<Unlock> {
  const unlock = await tryLock(folder);
  if (unlock) return unlock;
  throw new FolderInUse(folder);
}
