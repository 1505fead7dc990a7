export type LogFields = Readonly<Record<string, string | number | boolean | undefined>>;

export interface Log {
  info(message: string, fields?: LogFields): void;
  warn(message: string, fields?: LogFields): void;
  error(message: string, fields?: LogFields): void;
}

let last = { at: 0, text: "" };

/** A busy server writes many lines in one millisecond. */
function now(): string {
  const at = Date.now();
  if (at !== last.at) last = { at, text: new Date(at).toISOString() };
  return last.text;
}

/** One JSON line an entry, so that no user's text can pass for an entry of its own. */
export function jsonLog(write: (line: string) => void): Log {
  const at =
    (level: string) =>
    (message: string, fields: LogFields = {}): void => {
      // Every request comes by here, so the fields are not copied into another object.
      const rest = JSON.stringify(fields).slice(1);
      write(
        `{"time":"${now()}","level":"${level}","message":${JSON.stringify(message)}${rest === "}" ? "" : ","}${rest}\n`,
      );
    };
  return { info: at("info"), warn: at("warn"), error: at("error") };
}

/** For code that is given its log once, where the right one changes. */
export function forwardingLog(current: () => Log): Log {
  return {
    info: (message, fields) => current().info(message, fields),
    warn: (message, fields) => current().warn(message, fields),
    error: (message, fields) => current().error(message, fields),
  };
}

/** For the log's `error` field. Code can throw anything, even what cannot be made into text. */
export function stackOf(error: unknown): string | undefined {
  try {
    return error instanceof Error ? error.stack : String(error);
  } catch {
    return "It threw what is no Error.";
  }
}
