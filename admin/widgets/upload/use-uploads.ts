import { useEffect, useLayoutEffect, useRef, useState } from "react";
import { messageOf } from "../../api/request.js";
import { elementMember } from "../parts/element-member.js";
import type { InputProps } from "../widget.js";
import { CHOSEN } from "./file-preview.js";
import { type Entry, isUnsent, readFilesDraft, SENDING, type Unsent } from "./files-draft.js";
import { sendFile } from "./send-file.js";
import { problemOf, rulesOf } from "./use-upload.js";

const SENT_AT_ONCE = 3;

interface Transfer {
  readonly file: File;
  /** Absent while it waits for its turn. */
  running?: AbortController;
}

export interface Uploads {
  readonly entries: readonly Entry[];
  /** Why files of the last choice were left out. */
  readonly refusals: readonly string[];
  /** From 0 to 1, by key. */
  readonly shares: Readonly<Record<string, number>>;
  /** Undefined for one that was chosen on an earlier visit. */
  readonly fileOf: (entry: Unsent) => File | undefined;
  readonly choose: (files: readonly File[]) => void;
  readonly add: (address: string) => void;
  readonly retry: (entry: Unsent) => void;
  readonly remove: (position: number) => void;
  readonly move: (from: number, to: number) => void;
}

let keysMade = 0;
const newKey = (): string => `${Date.now()}-${keysMade++}`;

export function useUploads(input: InputProps): Uploads {
  const [transfers] = useState(() => new Map<string, Transfer>());
  const [shares, setShares] = useState<Uploads["shares"]>({});
  const [refusals, setRefusals] = useState<readonly string[]>([]);
  // Two files can arrive before the next render, and one between a render and its later effects.
  const latest = useRef(input);
  useLayoutEffect(() => void (latest.current = input));
  const current = (): readonly Entry[] => readFilesDraft(latest.current.draft);

  function change(entries: readonly Entry[]): void {
    const { member, row, onChange } = latest.current;
    const wasEmptyList = JSON.stringify(row?.[member.name]) === "[]";
    const draft = entries.length > 0 || member.required || wasEmptyList ? JSON.stringify(entries) : "";
    latest.current = { ...latest.current, draft };
    onChange(draft);
  }

  const replace = (key: string, next: Entry): void =>
    change(current().map((entry) => (isUnsent(entry) && entry.key === key ? next : entry)));

  function drop(key: string): void {
    transfers.get(key)?.running?.abort();
    transfers.delete(key);
    SENDING.delete(key);
  }

  async function send(key: string, transfer: Transfer): Promise<void> {
    const { file } = transfer;
    const { signal } = (transfer.running = new AbortController());
    const onProgress = (share: number): void => setShares((all) => ({ ...all, [key]: share }));
    onProgress(0);
    const outcome: Entry = await sendFile(latest.current.member, file, { signal, onProgress }).catch(
      (error: unknown) => ({ key, name: file.name, error: messageOf(error) }),
    );
    if (signal.aborted) return;
    transfer.running = undefined;
    SENDING.delete(key);
    if (typeof outcome === "string") CHOSEN.set(outcome, { key, file });
    replace(key, outcome);
  }

  // Whatever has changed the draft, the transfers follow it.
  useEffect(() => {
    const listed = current().flatMap((entry) => (isUnsent(entry) ? [entry.key] : []));
    for (const key of transfers.keys()) if (!listed.includes(key)) drop(key);
    let free = SENT_AT_ONCE - [...transfers.values()].filter(({ running }) => running).length;
    for (const key of listed) {
      const transfer = transfers.get(key);
      if (transfer && !transfer.running && SENDING.has(key) && free-- > 0) void send(key, transfer);
    }
  }, [input.draft]);
  useEffect(() => () => transfers.forEach((_transfer, key) => drop(key)), []);

  const entries = readFilesDraft(input.draft);
  return {
    entries,
    refusals,
    shares,
    fileOf: ({ key }) => transfers.get(key)?.file,
    choose(files) {
      const max = Number(input.member.rules.max);
      const [next, problems] = [[...current()], [] as string[]];
      let surplus = 0;
      for (const file of files) {
        const problem = problemOf(file, rulesOf(elementMember(input.member)));
        if (problem !== undefined) problems.push(problem);
        else if (next.length >= max) surplus++;
        else {
          const key = newKey();
          transfers.set(key, { file });
          SENDING.add(key);
          next.push({ key, name: file.name });
        }
      }
      const leftOut = surplus === 1 ? "the last file was" : `the last ${surplus} files were`;
      setRefusals(surplus > 0 ? [...problems, `There is room for ${max} in all, so ${leftOut} left out.`] : problems);
      if (next.length > current().length) change(next);
    },
    add: (address) => change([...current(), address]),
    retry({ key, name }) {
      SENDING.add(key);
      replace(key, { key, name });
    },
    remove(position) {
      const entry = current()[position] ?? null;
      if (isUnsent(entry)) drop(entry.key);
      setRefusals([]);
      change(current().toSpliced(position, 1));
    },
    move: (from, to) =>
      change(
        current()
          .toSpliced(from, 1)
          .toSpliced(to, 0, current()[from] ?? null),
      ),
  };
}
