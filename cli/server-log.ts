import { linesTo, type WriteLine } from "../engine/host/request-lines.js";
import type { RequestLine } from "../engine/http/request-log.js";
import { forwardingLog, jsonLog, type Log } from "../engine/log.js";
import { LineWriter } from "./line-writer.js";
import { escaped, terminalLog, textLog } from "./terminal-log.js";

const BATCH_MS = 50;
const LAST_WRITE_MS = 1_000;
const MOST_EARLY_LINES = 10_000;
const ROUTINE_PATH = /^\/(admin(\/|$)|api\/health$|favicon\.ico$)/;

/** One screen of the panel takes dozens of files, which would bury what a developer is looking for. */
const isRoutine = ({ method, path, status }: RequestLine): boolean =>
  (status < 400 || path === "/favicon.ico") && (method === "OPTIONS" || ROUTINE_PATH.test(path));

function asText({ id, method, path, status, ms, statements, user, incomplete }: RequestLine): string {
  const notes = [`${ms} ms`, statements > 0 && `${statements} sql`, user !== undefined && `user ${user}`, incomplete];
  return `${escaped(`${status} ${method} ${path}  ${notes.filter(Boolean).join(", ")}  ${id}`)}\n`;
}

function channel(output: NodeJS.WriteStream, delayMs: number, isText: boolean): { writer: LineWriter; log: Log } {
  const format = isText ? textLog : jsonLog;
  const writer = new LineWriter(output, delayMs, (lines) => {
    let notice = "";
    format((line) => (notice = line)).warn("Lines of the log were dropped, since nothing read them.", { lines });
    return notice;
  });
  return { writer, log: format(writer.write) };
}

export interface ServerLog {
  /** To standard error. */
  readonly log: Log;
  /** To standard output. */
  readonly writeLine: WriteLine;
  /** Call it once the server has announced itself. Until then the output is a command's, and requests' lines wait. */
  readonly begin: () => void;
  /** The process then ends even if nothing reads what it has written. */
  readonly end: () => void;
}

/** Text for a terminal, and otherwise JSON lines. */
export function serverLog(isAlwaysText: boolean): ServerLog {
  const isText = (output: NodeJS.WriteStream): boolean => isAlwaysText || output.isTTY;
  const requests = channel(process.stdout, process.stdout.isTTY ? 0 : BATCH_MS, isText(process.stdout));
  const others = channel(process.stderr, 0, isText(process.stderr));
  const writeText: WriteLine = (line) => {
    if (!isRoutine(line)) requests.writer.write(asText(line));
  };
  const write = isText(process.stdout) ? writeText : linesTo(requests.log);
  let current = terminalLog;
  let early: RequestLine[] | undefined = [];
  process.on("exit", requests.writer.flush);

  return {
    log: forwardingLog(() => current),
    writeLine(line) {
      if (!early) write(line);
      else if (early.length < MOST_EARLY_LINES) early.push(line);
    },
    begin() {
      current = others.log;
      early?.forEach(write);
      early = undefined;
    },
    end() {
      requests.writer.flush();
      setTimeout(() => {
        if (requests.writer.isStuck || others.writer.isStuck) process.exit();
      }, LAST_WRITE_MS).unref();
    },
  };
}
