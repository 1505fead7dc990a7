import { dirname } from "node:path";
import { inspect } from "node:util";
import { DatabaseError } from "../../engine/db/database-error.js";
import { ApiError } from "../../engine/model/errors.js";
import { builtFile } from "../../infra/package-files.js";
import { escaped } from "../terminal-log.js";

/** With no frames of Haricot's or Node's, as long as one of the application's is left. */
function ownStack(stack: string): string {
  const own = dirname(builtFile("haricot.js"));
  const isFrame = (line: string): boolean => /^\s+at /.test(line);
  const lines = stack.split("\n").filter((line) => !isFrame(line) || !(line.includes(own) || line.includes("node:")));
  return lines.some(isFrame) ? lines.join("\n") : stack;
}

function describe(error: unknown): string {
  if (!(error instanceof Error) || error.stack === undefined) return inspect(error);
  const stack = ownStack(error.stack);
  if (error instanceof DatabaseError) return [stack, error.details.advice].filter(Boolean).join("\n");
  if (error instanceof ApiError) return stack;
  // `inspect` adds the cause and the other properties.
  Reflect.set(error, "stack", stack);
  return inspect(error);
}

/** A message can quote users' text. */
export const printError = (error: unknown): void => console.error(describe(error).split("\n").map(escaped).join("\n"));
