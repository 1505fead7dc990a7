import type { AlertColor } from "@mui/material";
import { useQueryClient } from "@tanstack/react-query";
import { useEffect, useMemo, useRef, useState } from "react";
import type { Imported } from "../../engine/exchange/import/imported.js";
import type { ResourceMeta } from "../../engine/model/meta.js";
import { isClientError, RequestError } from "../api/request.js";
import { useAfterWrite } from "../api/use-after-write.js";
import { paths } from "../model/paths.js";
import { useSession } from "../session/session.js";
import { describeResult, inPanelWords } from "./import-wording.js";
import { type ImportOutcome, type PendingImport, PendingImports } from "./pending-imports.js";
import { type Progress, type Query, sendFile } from "./transfer.js";

export interface Report {
  readonly severity: AlertColor;
  readonly text: string;
}

/** `leftBehind`: it did not succeed, and the page has gone. */
type Ending = "imported" | "refused" | "failed" | "leftBehind";

export interface Commit {
  readonly activity?: "importing" | "asking";
  readonly progress: Progress;
  /** The imports that may have happened. No other starts until that is known. */
  readonly inDoubt: readonly PendingImport[];
  /** What became of the last ones, where the page is still here to say. */
  readonly reports: readonly Report[];
  /** An earlier import has turned out to be done, or may be, so the next could repeat it. */
  readonly mayRepeat: boolean;
  readonly start: (file: File, query: Query) => Promise<Ending>;
  readonly stopWaiting: () => void;
  readonly findOut: () => void;
  /** Takes away the report of a failure. */
  readonly clear: () => void;
}

function reportOf(resource: ResourceMeta, { fileName }: PendingImport, outcome: ImportOutcome): Report {
  const subject = `The earlier import of “${fileName}”`;
  if (outcome.state === "notImported") return { severity: "info", text: `${subject} wrote nothing.` };
  const text =
    outcome.state === "imported"
      ? `${subject} went through: it ${describeResult(resource, outcome.result)}. Importing it again can make its rows twice.`
      : `“${fileName}” may have been imported, too long ago for the server to say. Look at the list before you import it again.`;
  return { severity: "warning", text };
}

/** Carries an import out once. Each try has a key, and what became of one is found out before the next is sent. */
export function useCommit(resource: ResourceMeta): Commit {
  const { user } = useSession();
  const afterWrite = useAfterWrite();
  const queryClient = useQueryClient();
  const pending = useMemo(() => new PendingImports(user, resource.path), [user, resource.path]);
  const [activity, setActivity] = useState<Commit["activity"]>();
  const [progress, setProgress] = useState<Progress>({});
  const [reports, setReports] = useState<readonly Report[]>([]);
  const waiting = useRef<AbortController>(undefined);
  const isOpen = useRef(false);
  useEffect(() => {
    isOpen.current = true;
    return () => void (isOpen.current = false);
  }, []);

  const inDoubt = activity ? [] : pending.all();

  /** True where none of them has written anything. */
  async function settleEarlier(): Promise<boolean> {
    setActivity("asking");
    setReports([]);
    let isClear = true;
    // One that is shown here may have ended in another tab since.
    for (const one of new Map([...inDoubt, ...pending.all()].map((each) => [each.key, each])).values()) {
      const outcome = await pending.settle(one);
      isClear &&= outcome.state === "notImported";
      // The key stays until the user has been told.
      if (outcome.state === "noResponse" || !isOpen.current) continue;
      pending.remove(one);
      queryClient.removeQueries({ type: "inactive" });
      setReports((now) => [...now, reportOf(resource, one, outcome)]);
    }
    return isClear;
  }

  function succeed(result: Imported): Ending {
    const told = describeResult(resource, result);
    void afterWrite(told.charAt(0).toUpperCase() + told.slice(1), paths.list(resource.path));
    return "imported";
  }

  async function send(file: File, query: Query): Promise<Ending> {
    const attempt = pending.add(file);
    const { signal } = (waiting.current = new AbortController());
    setActivity("importing");
    setProgress({});
    try {
      const result = await sendFile<Imported>(
        resource.path,
        file,
        query,
        { signal, onProgress: setProgress },
        attempt.key,
      );
      pending.remove(attempt);
      return succeed(result);
    } catch (error) {
      const isRefused = isClientError(error);
      setActivity("asking");
      const outcome: ImportOutcome = isRefused ? { state: "notImported" } : await pending.settle(attempt);
      const isKnown = outcome.state === "imported" || outcome.state === "notImported";
      if (isKnown) pending.remove(attempt);
      if (outcome.state === "imported") return succeed(outcome.result);
      const reason =
        error instanceof RequestError ? inPanelWords(error.message).replace("Nothing was imported. ", "") : "";
      const text = isKnown
        ? `Nothing was imported from “${file.name}”. ${reason}`
        : `“${file.name}” may have been imported.`;
      if (!isOpen.current)
        void afterWrite(text, undefined, { label: "Go back to it", to: paths.import(resource.path) });
      else if (isKnown) setReports([{ severity: "error", text }]);
      return isRefused ? "refused" : "failed";
    }
  }

  return {
    activity,
    progress,
    inDoubt,
    reports,
    mayRepeat: reports.some(({ severity }) => severity === "warning"),
    async start(file, query) {
      const ending = (await settleEarlier()) ? await send(file, query) : "failed";
      setActivity(undefined);
      return ending === "imported" || isOpen.current ? ending : "leftBehind";
    },
    stopWaiting: () => waiting.current?.abort(),
    findOut: () => void settleEarlier().finally(() => setActivity(undefined)),
    clear: () => setReports((now) => now.filter(({ severity }) => severity !== "error")),
  };
}
