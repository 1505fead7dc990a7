// The options and results of the `records` client.
import type { ArchivedChoice } from "../model/archive.js";
import type { ActionFile } from "../model/actions.js";
import type { Filter, Stored } from "../model/record-types.js";

export interface ReadOptions {
  /** Relations to read with each record: `owner`, `items.owner`. */
  readonly include?: readonly string[];
}

export interface CountOptions {
  /** On a resource with an archive: true for the archived records, "all" for both kinds. The active ones by default. */
  readonly archived?: ArchivedChoice;
}

export interface ListOptions<T> extends ReadOptions, CountOptions {
  readonly filter?: Filter<T>;
  readonly q?: string;
  /** `price`, `-price` or `owner.name`. */
  readonly sort?: readonly string[];
  readonly limit?: number;
  readonly offset?: number;
  readonly after?: string;
}

export interface VersionOption {
  /** The write goes ahead only if the record still has this version. Read it with the same client. */
  readonly version?: string;
}

/** A record as a read gives it. An archived one is marked. */
export type Read<T> = Stored<T> & { readonly _archived?: true };

/** A record with the version that this client sees. */
export type Versioned<T> = Read<T> & { readonly version: string };

export interface ActOptions extends ReadOptions, VersionOption {
  readonly input?: object;
}

/** With the message and the file that the action's `run` returned. */
export type Acted<T> = Versioned<T> & { readonly _message?: string; readonly _file?: ActionFile };

export type UpsertKey<T> = (keyof Stored<T> & string) | readonly (keyof Stored<T> & string)[];
