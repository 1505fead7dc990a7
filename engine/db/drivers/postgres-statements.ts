// What the embedded and the TCP driver share: both speak PostgreSQL's extended protocol.
import { randomBytes } from "node:crypto";
import { DatabaseError } from "../database-error.js";
import type { ResultLimit, WriteResult } from "../database.js";
import { postgres } from "../dialects/postgres.js";
import type { DescribedField } from "../plain/postgres-columns.js";
import type { Sql } from "../sql.js";
import { LONGEST_PREPARED, StaleStatement, textsOf } from "./connection.js";

/** The messages of one round trip: Close for each of `close`, Parse if there is `text`, then Bind, Execute and Sync. */
export interface Exchange {
  readonly close: readonly string[];
  /** Empty for a statement that is not kept. */
  readonly name: string;
  readonly text?: string;
  readonly values: (string | null)[];
  readonly limit?: ResultLimit;
  /** If given, Describe is sent too, and this is told of the result's columns. */
  readonly onFields?: (fields: readonly DescribedField[]) => void;
}

export function unnamed(text: string, values: (string | null)[] = []): Exchange {
  return { close: [], name: "", text, values };
}

export interface PostgresFailure {
  readonly code?: string;
  readonly message: string;
  readonly detail?: string;
  readonly where?: string;
}

const DISK_FULL = "53100";
const MOST_PARAMETERS = 65_535;
const LONGEST_PLANNED = 2_000;
/** A changed result type, a statement that the session has lost, and parameter types that no longer fit a column. */
const STALE_STATES = new Set(["0A000", "26000", "42804", "42883"]);

export class PostgresError extends Error {
  constructor(readonly failure: PostgresFailure) {
    super(failure.message);
  }

  classified(): DatabaseError {
    const { code = "", message, detail, where = "" } = this.failure;
    if (code === DISK_FULL) return new DatabaseError("unavailable", message, { diskFull: true });
    // The rest of the context can quote values.
    const routine = /^PL\/pgSQL function .+ line \d+/m.exec(where)?.[0];
    return postgres.classify({ sqlState: code, message: [message, detail, routine].filter(Boolean).join("\n") });
  }
}

/** The count that ends a command tag such as `INSERT 0 3`. */
export function affectedBy(tag: string): number {
  return Number(tag.slice(tag.lastIndexOf(" ") + 1)) || 0;
}

/** One session's prepared statements. The least recently used makes room for a new one. */
export class PostgresStatements {
  private readonly names = new Map<string, string>();
  private unwanted: string[] = [];
  /** A pooler mixes the statements of all its clients in one session, where a name must never stand for two texts. */
  private readonly prefix = `haricot_${randomBytes(12).toString("hex")}_`;
  private count = 0;

  /** Keeps up to `most` statements. `send` fails with a PostgresError when the server refuses the statement. */
  constructor(
    private readonly most: number,
    private readonly send: (exchange: Exchange) => Promise<WriteResult>,
  ) {}

  async run(statement: Sql, limit?: ResultLimit): Promise<WriteResult> {
    const { text } = statement;
    const values = textsOf(statement);
    if (values.length > MOST_PARAMETERS) {
      throw new DatabaseError("other", `A statement may have ${MOST_PARAMETERS} parameters, not ${values.length}.`);
    }
    // A kept plan knows neither a list's length nor that its table has grown, and may scan it once for each key.
    const hasLongList = values.some((value) => value !== null && value.length > LONGEST_PLANNED && value[0] === "{");
    const known = hasLongList ? undefined : this.names.get(text);
    const name = known ?? (hasLongList ? "" : this.nameFor(text));
    const close = this.unwanted;
    this.unwanted = [];
    try {
      const result = await this.send({ close, name, text: known ? undefined : text, values, limit });
      if (known) this.names.delete(text);
      if (name) this.names.set(text, name);
      return result;
    } catch (error) {
      // It may have been parsed before it failed, and closing one that was not is no error.
      if (name && !known) this.unwanted.push(name);
      if (!(error instanceof PostgresError)) throw error;
      if (!known || !STALE_STATES.has(error.failure.code ?? "")) throw error.classified();
      this.forget();
      throw new StaleStatement(error.message);
    }
  }

  forget(): void {
    this.unwanted.push(...this.names.values());
    this.names.clear();
  }

  newName(): string {
    return this.prefix + this.count++;
  }

  private nameFor(text: string): string {
    if (this.most === 0 || text.length > LONGEST_PREPARED) return "";
    // A prepared statement may get one plan for all values, but a common word needs a scan and a rare one its index.
    if (text.includes(" ilike ") || text.includes(' collate "C" ~ ')) return "";
    for (const [oldest, name] of this.names) {
      if (this.names.size < this.most) break;
      this.names.delete(oldest);
      this.unwanted.push(name);
    }
    return this.newName();
  }
}
