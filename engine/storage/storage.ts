/** What lies under this prefix is removed after a day or two, by the storage itself. */
export const TEMPORARY = "temporary/";
export const TEMPORARY_DAYS = 1;

export type Bytes = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

export interface StoredObject {
  /** Of the whole object, however much of it was asked for. */
  readonly size: number;
  /** Holds a file or a connection open until it has been read to its end, or the loop over it is left. */
  readonly body: AsyncIterable<Uint8Array>;
}

/** A request that a client sends as it stands, with the bytes as its body. */
export interface UploadTarget {
  readonly url: string;
  readonly method: "PUT";
  readonly headers: Readonly<Record<string, string>>;
}

/** Addresses by which bytes travel past the server. Whoever has one can use it, until it expires. */
export interface Links {
  /** Takes exactly `size` bytes, once: what has been checked cannot be replaced. */
  upload(key: string, size: number, seconds: number): Promise<UploadTarget>;
  download(key: string, as: { readonly type: string; readonly disposition: string }, seconds: number): Promise<string>;
}

/** Where bytes are kept: a folder or a bucket. A key is made by the server, and never from a user's text. */
export interface Storage {
  /** Stores all or nothing. False if the key is taken, whose bytes then stay as they are. */
  write(key: string, bytes: Bytes): Promise<boolean>;
  /** `first` asks for no more than so many bytes. */
  read(key: string, first?: number): Promise<StoredObject | undefined>;
  /** Removing what is not there succeeds. */
  remove(key: string): Promise<void>;
  /** A folder has none: its bytes pass through the server. */
  readonly links?: Links;
}

export function checkedKey(key: string): string {
  if (/^[a-z]+\/[\w-]+(\.\w+)*$/.test(key)) return key;
  throw new Error(`${JSON.stringify(key)} is no storage key. Write one like "temporary/0a1b.csv".`);
}
