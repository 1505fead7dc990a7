import { Alert, Button } from "@mui/material";
import { type ReactNode, useLayoutEffect } from "react";
import type { Writer } from "../api/use-write.js";
import { describeWrite } from "../writes/describe-write.js";
import { useWriteQueue } from "../writes/write-queue-provider.js";

/** Says why a write is taking long, beside its button and not at the top of the page, which a dialog covers. */
export function ResendNotice({ writer }: { readonly writer: Pick<Writer, "delayed" | "stop"> }): ReactNode {
  const { delayed, stop } = writer;
  const [queue] = useWriteQueue();
  const key = delayed?.write.key;
  useLayoutEffect(() => {
    if (key === undefined) return undefined;
    queue.shownInline.add(key);
    queue.sync();
    return () => {
      queue.shownInline.delete(key);
      queue.sync();
    };
  }, [key]);

  if (!delayed) return null;
  const action = delayed.canStop && (
    <Button size="small" color="inherit" onClick={stop} sx={{ whiteSpace: "nowrap" }}>
      Stop waiting
    </Button>
  );
  return (
    <Alert
      severity="warning"
      action={action || undefined}
      sx={{ flexWrap: "wrap", "& .MuiAlert-message": { flex: "1 1 200px" } }}
    >
      {describeWrite(delayed.write)}
    </Alert>
  );
}
