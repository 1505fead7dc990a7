import { useWrite, type Write, type Writer } from "../api/use-write.js";
import { untilKnown } from "./page-writes.js";

export interface DialogWriter extends Writer {
  /** Closes the dialog, also during a write. A notice on the page then says what became of that. */
  readonly cancel: () => void;
}

/** For a dialog, whose main button waits until the outcome is known. */
export function useDialogWrite(onClose: () => void): DialogWriter {
  const writer = useWrite();
  const write: Write = (path, options, details) => untilKnown(writer.write(path, options, details));
  function cancel(): void {
    writer.abandon();
    onClose();
  }
  return { ...writer, write, cancel };
}
