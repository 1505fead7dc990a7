// A parsed document, with its tokens and plans, takes about a hundred times the memory of its text. Apollo's own store
// counts a tenth of that, and grows to hundreds of megabytes when clients write their values into their queries.
import type { DocumentNode } from "graphql";
import { WeightedCache } from "../records/limits/weighted-cache.js";

const KEPT_CHARACTERS = 200_000;
/** Added to each document's length, since even the shortest takes memory. */
const OVERHEAD = 100;

/** Keeps the documents that were used last. */
export class DocumentCache extends WeightedCache<DocumentNode> {
  constructor() {
    super(KEPT_CHARACTERS);
  }

  override set(key: string, document: DocumentNode): void {
    super.set(key, document, (document.loc?.source.body.length ?? Infinity) + OVERHEAD);
  }
}
