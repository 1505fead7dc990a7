import { useAfterWrite } from "../api/use-after-write.js";
import { useWrite, type Writer } from "../api/use-write.js";
import { archiveSummary, undoOffer } from "../archive/undo.js";
import type { Changes } from "../form/drafts.js";
import { randomId } from "../storage/browser-storage.js";
import { untilKnown } from "../writes/page-writes.js";
import type { ActionCall } from "./action-call.js";
import { useActionHost } from "./action-host.js";
import { requestOf, runOf } from "./action-request.js";
import { saveFileOf } from "./save-file.js";
import { useReadAgain } from "./use-read-again.js";
import { describeRun, isClean, nameCall } from "./wording.js";

interface ActionSender {
  readonly writer: Writer;
  /** Resolves once the outcome is shown and the page has been read again. Rejects with the server's error. */
  readonly send: (call: ActionCall, input: Changes) => Promise<void>;
}

/** Sends an action through the write queue, and tells the user what came of it. */
export function useSendAction(pressed: ActionCall): ActionSender {
  const { report, start } = useActionHost();
  const afterWrite = useAfterWrite();
  const readAgain = useReadAgain();
  // Named by its address, so that a repeat from any page finds the write before it.
  const writer = useWrite({ form: requestOf(pressed, {}).path, onReturn: () => undefined });

  async function send(call: ActionCall, input: Changes): Promise<void> {
    const { path, options } = requestOf(call, input);
    const note = { resource: call.resource.path, what: nameCall(call), isOnRecord: call.target.kind === "record" };
    const run = runOf(note, await untilKnown(writer.write(path, options, { label: note.what, action: note })));
    call.onDone?.();
    const isFinal = run.id === undefined;
    if (isFinal) saveFileOf(run);
    if (isFinal && isClean(run)) {
      const summary =
        run.message && run.total === undefined ? [] : (archiveSummary(call) ?? describeRun(note.what, run));
      await Promise.allSettled([
        afterWrite([summary, run.message ?? []].flat().join(" "), undefined, undoOffer(call, start)),
        call.reload?.(),
      ]);
    } else {
      report({ ...note, key: run.id ?? randomId(), run, isAwaited: true });
      await readAgain(call);
    }
  }
  return { writer, send };
}
