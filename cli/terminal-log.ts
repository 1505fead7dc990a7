import type { Log, LogFields } from "../engine/log.js";

// Users' text can reach a log line, and must not be able to break it or steer the terminal.
export const escaped = (text: string): string =>
  text.replace(/\p{Cc}/gu, (character) =>
    // JSON leaves DEL and the C1 controls as they are, and U+009B starts an escape sequence too.
    character < " " ? JSON.stringify(character).slice(1, -1) : `\\u00${character.charCodeAt(0).toString(16)}`,
  );

function entry(prefix: string, message: string, fields: LogFields = {}): string {
  const given = Object.entries(fields).filter(([, value]) => value !== undefined);
  // A stack is easier to read on lines of its own. Their indent keeps them from passing for entries.
  const details = given.map(([name, value]) =>
    name === "error" && String(value).includes("\n")
      ? String(value)
          .split("\n")
          .map((line) => `\n  | ${escaped(line)}`)
          .join("")
      : escaped(` ${name}=${JSON.stringify(value)}`),
  );
  return `${prefix}${escaped(message)}${details.join("")}\n`;
}

export function textLog(write: (text: string) => void): Log {
  return {
    info: (message, fields) => write(entry("", message, fields)),
    warn: (message, fields) => write(entry("Warning: ", message, fields)),
    error: (message, fields) => write(entry("Error: ", message, fields)),
  };
}

/** On standard error, which leaves standard output to a command's result. */
export const terminalLog: Log = textLog((text) => process.stderr.write(text));
