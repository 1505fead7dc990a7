/** The stated limits of live updates. */
export const LIVE_LIMITS = {
  /** On one Node server, or in one stack. */
  connections: 10_000,
  /** All guests count as one account. */
  connectionsPerAccount: 2_000,
  subscriptionsPerConnection: 100,
  /** From a client; on API Gateway also to it, since a larger frame would close the socket. */
  messageBytes: 32_000,
  /** Past this, a Node server sends a socket nothing more until it has drained. */
  unsentBytes: 1024 * 1024,
  /** The same for all of its sockets together, but for short messages. */
  allUnsentBytes: 64 * 1024 * 1024,
  /** While others wait for that room, a socket that has sent nothing for so long is dropped. */
  stalledSeconds: 5,
  /** From a Node server. A larger event comes without its record. */
  eventBytes: 16 * 1024 * 1024,
  /** A subscription whose events take longer is served apart from the others. */
  patienceMs: 500,
  /** For reading or resolving one batch of a subscription's events. */
  eventSeconds: 30,
  /** How many changes of its resource a subscription may have yet to get. */
  backlog: 10_000,
  /** How many of the log's entries are worked on together. */
  batch: 100,
  /** One read of the log, or of the records that it names, takes this much, or one entry if that is more. */
  pieceBytes: 4 * 1024 * 1024,
  /** How many of the log's entries one request, or one step of a subscription, looks through for those that it wants. */
  searchedEntries: 100_000,
  /** An event that is older shows its record as it is now, to a caller who may not read the history. */
  freshSeconds: 60,
  signInSeconds: 10,
  ticketSeconds: 60,
};
