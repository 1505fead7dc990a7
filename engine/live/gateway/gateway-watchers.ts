// All that a writer does for the fan-out: if anyone subscribes, it queues one event for the live function.
import type { Environment } from "../../config/settings.js";
import type { Executor } from "../../db/database.js";
import { instant, ownTable } from "../../db/own-values.js";
import { type Sql, sql } from "../../db/sql.js";
import type { Log } from "../../log.js";
import type { Watchers } from "../../records/history/watchers.js";
import { SUBSCRIPTION_TABLE } from "../tables.js";
import type { Gateway } from "./gateway.js";

export class GatewayWatchers implements Watchers {
  readonly url: string;
  #awaited: "no" | "perhaps" | "yes" = "no";

  constructor(
    private readonly gateway: Gateway,
    private readonly env: Environment,
  ) {
    this.url = gateway.url;
  }

  readonly probe = (db: Executor): Sql =>
    sql`case when exists (select 1 from ${ownTable(SUBSCRIPTION_TABLE)} where expires_at > ${instant(db, Date.now())}) then 'y' else 'n' end`;

  changed(awaited?: boolean): void {
    if (awaited !== false && this.#awaited !== "yes") this.#awaited = awaited ? "yes" : "perhaps";
  }

  sessionEnded(): void {
    this.changed();
  }

  /** At the end of a request. The write stands whatever happens here, and the next one's event brings it along. */
  async flush(db: Executor, log: Log): Promise<void> {
    const awaited = this.#awaited;
    if (awaited === "no") return;
    this.#awaited = "no";
    try {
      if (awaited === "perhaps" && (await db.query(sql`select ${this.probe(db)} as c0`))[0]?.[0] !== "y") return;
      const { GatewayAws } = await import("./aws.js");
      await new GatewayAws(this.gateway, this.env).wake({ deliver: true });
    } catch (error) {
      log.warn("The live function could not be woken.", { reason: String(error) });
    }
  }
}
