import type { DatabaseSettings } from "../../config/settings.js";
import type * as Spans from "../../monitoring/spans.js";
import { DatabaseError } from "../database-error.js";
import type { Database } from "../database.js";
import { intercept, type Interceptor } from "../intercept.js";
import { summaryOf, withoutLiterals } from "./statement-text.js";

/** Gives each statement a span, where there is one for it to belong to. */
export function withSpans(database: Database, settings: DatabaseSettings, spans: typeof Spans): Database {
  const { dialect } = settings;
  const common = {
    "db.system.name": dialect === "postgres" ? "postgresql" : "mysql",
    ...(settings.driver !== "embedded" && { "db.namespace": settings.database }),
    ...(settings.driver === "tcp" && { "server.address": settings.host, "server.port": settings.port }),
  };

  const traced: Interceptor = async (send, statement) => {
    if (!spans.isWithinSpan()) return send();
    const given = typeof statement === "string" ? statement : dialect === "postgres" ? statement.text : statement.sql;
    const text = withoutLiterals(given, dialect);
    const summary = summaryOf(text);
    const open = spans.startCall(summary, { ...common, "db.query.text": text, "db.query.summary": summary });
    try {
      return await open.run(send);
    } catch (error) {
      open.fail(error instanceof DatabaseError ? error.kind : "_OTHER");
      throw error;
    } finally {
      open.span.end();
    }
  };
  return {
    ...intercept(database, traced),
    transaction: (work, options) => database.transaction((inner) => work(intercept(inner, traced)), options),
  };
}
