// Loaded into a server with `--import`. While the file that DISK_FAULT names exists, it says which writes fail and how.
import fs from "node:fs";
import { constants } from "node:os";
import { getSystemErrorName } from "node:util";

const { openSync, writeSync } = fs;
const paths = new Map();

fs.openSync = (path, ...rest) => {
  const descriptor = openSync(path, ...rest);
  paths.set(descriptor, String(path));
  return descriptor;
};

fs.writeSync = (descriptor, ...rest) => {
  const { DISK_FAULT, DATA_DIR } = process.env;
  const path = paths.get(descriptor);
  if (path?.startsWith(DATA_DIR) && fs.existsSync(DISK_FAULT)) {
    const { files, error } = JSON.parse(fs.readFileSync(DISK_FAULT, "utf8"));
    const errno = -constants.errno[error];
    if (new RegExp(files).test(path)) throw Object.assign(new Error(error), { errno, code: getSystemErrorName(errno) });
  }
  return writeSync(descriptor, ...rest);
};
