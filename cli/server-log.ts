import type { Settings } from "../engine/config/settings.js";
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
  readonly log: Log;
  readonly writeLine: WriteLine;
  /** Call it once the server has announced itself. Until then the output is a command's, and requests' lines wait. */
  readonly begin: () => void;
  /** The process then ends even if nothing reads what it has written. */
  readonly end: () => void;
}

/** Writes each entry to all of `logs`, and then calls `flush`. */
function toEach(logs: readonly Log[], flush: () => void): Log {
  const at =
    (level: keyof Log): Log["info"] =>
    (message, fields) => {
      for (const log of logs) log[level](message, fields);
      flush();
    };
  return { info: at("info"), warn: at("warn"), error: at("error") };
}

/**
 * Standard output has the requests, as text for a terminal, and otherwise the whole log as JSON. Standard error has all
 * but the requests as text, which programs may be reading, unless JSON has been asked for.
 */
export function serverLog(format: Settings["logFormat"]): ServerLog {
  const isText = format ? format === "text" : process.stdout.isTTY;
  const output = channel(process.stdout, process.stdout.isTTY ? 0 : BATCH_MS, isText);
  const errors = channel(process.stderr, 0, true);
  const writeText: WriteLine = (line) => {
    if (!isRoutine(line)) output.writer.write(asText(line));
  };
  const write = isText ? writeText : linesTo(output.log);
  const logs = isText ? [errors.log] : format === "json" ? [output.log] : [output.log, errors.log];
  let current = terminalLog;
  let early: RequestLine[] | undefined = [];
  process.on("exit", output.writer.flush);

  return {
    log: forwardingLog(() => current),
    writeLine(line) {
      if (!early) write(line);
      else if (early.length < MOST_EARLY_LINES) early.push(line);
    },
    begin() {
      current = toEach(logs, output.writer.flush);
      early?.forEach(write);
      early = undefined;
    },
    end() {
      output.writer.flush();
      setTimeout(() => {
        if (output.writer.isStuck || errors.writer.isStuck) process.exit();
      }, LAST_WRITE_MS).unref();
    },
  };
}
