import type { TcpSettings } from "../../../config/settings.js";
import type { Log } from "../../../log.js";

/** Whether a pooler stands in front of the server. What one connection finds out holds for all of them. */
export class Pooler {
  present: boolean;

  constructor(
    { preparedStatements }: TcpSettings,
    private readonly log: Log,
  ) {
    // Turning prepared statements off is how an operator says so.
    this.present = !preparedStatements;
  }

  notice(): void {
    if (this.present) return;
    this.present = true;
    this.log.info(
      "The database is behind a connection pooler, so no statement is kept prepared and each transaction makes its own settings.",
    );
  }
}
