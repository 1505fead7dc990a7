import { Alert, type AlertColor, Button, Stack } from "@mui/material";
import type { ReactNode } from "react";
import { Link } from "react-router-dom";
import { isLateAction } from "../actions/late-action.js";
import { addressIn } from "../tenants/tab-tenant.js";
import { describeWrite, isDelayed } from "./describe-write.js";
import { isUnsettled, type PendingWrite } from "./pending-write.js";
import { useWriteQueue } from "./write-queue-provider.js";
import { isOwn, type WriteQueue } from "./write-queue.js";

const SEVERITIES: Partial<Record<PendingWrite["state"], AlertColor>> = { saved: "success", notSaved: "error" };

// Stays over the page as it scrolls, on its own background.
const inView = {
  position: "sticky",
  zIndex: "appBar",
  maxHeight: "40dvh",
  overflowY: "auto",
  mt: -1,
  mb: 1,
  py: 1,
  bgcolor: "background.default",
};

const action = { size: "small", color: "inherit", sx: { whiteSpace: "nowrap" } } as const;

function WriteNotice({ write, queue }: { readonly write: PendingWrite; readonly queue: WriteQueue }): ReactNode {
  const { key, state, draft, page, link } = write;
  const dismiss = (): void => queue.dismiss(key);
  const stop = queue.attended.get(key) ?? (state === "settling" ? undefined : () => void queue.stop(key));
  const hasTyping = draft !== undefined && isOwn(write);
  const target = queue.isElsewhere(write)
    ? { href: addressIn(write.tenant ?? null, link ?? page) }
    : { component: Link, to: link ?? page };
  const actions = isUnsettled(write) ? (
    stop && (
      <Button {...action} onClick={stop}>
        Stop waiting
      </Button>
    )
  ) : (
    <Stack direction="row" spacing={1}>
      {(hasTyping || link) && (
        <Button {...action} {...target} onClick={link ? dismiss : undefined}>
          {link ? "Open" : "Go back to it"}
        </Button>
      )}
      <Button {...action} onClick={dismiss}>
        {hasTyping ? "Discard" : "Dismiss"}
      </Button>
    </Stack>
  );
  return (
    <Alert
      severity={SEVERITIES[state] ?? "warning"}
      action={actions}
      sx={{ flexShrink: 0, overflowWrap: "anywhere", flexWrap: "wrap", "& .MuiAlert-message": { flex: "1 1 200px" } }}
    >
      {describeWrite(write)}
    </Alert>
  );
}

/** The writes that no page reports on: those left behind, and those of a page that says nothing of a delay. */
export function WriteNotices({ top }: { readonly top: number }): ReactNode {
  const [queue, writes] = useWriteQueue();
  const shown = writes
    .filter((write) => !isLateAction(write, queue))
    .filter((write) => !queue.attended.has(write.key) || (isDelayed(write) && !queue.shownInline.has(write.key)));
  if (shown.length === 0) return null;
  return (
    <Stack component="section" aria-label="Pending changes" spacing={1} sx={{ ...inView, top }}>
      {shown.toReversed().map((write) => (
        <WriteNotice key={write.key} write={write} queue={queue} />
      ))}
    </Stack>
  );
}
