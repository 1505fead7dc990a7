import { Button, Paper, Stack, TextField, Typography } from "@mui/material";
import { LeaveWarning, useAfterWrite, useWrite } from "haricot/panel";
import { type KeyboardEvent, type ReactNode, useRef, useState } from "react";

/** The box is free for the next comment at once. One that is not saved comes back into it. */
export function Composer({ onSent }: { readonly onSent: () => void }): ReactNode {
  const [text, setText] = useState("");
  const [failure, setFailure] = useState<string>();
  const returned = useRef("");
  const afterWrite = useAfterWrite();
  const { write, pending } = useWrite<string>({
    form: "comment",
    independent: true,
    onReturn(comment, error) {
      // In the order in which they were sent, and ahead of what is being typed.
      const earlier = returned.current;
      returned.current += `${comment}\n`;
      setText((typed) =>
        typed.startsWith(earlier) ? `${earlier}${comment}\n${typed.slice(earlier.length)}` : `${comment}\n${typed}`,
      );
      setFailure(error.errors.text ?? error.message);
    },
  });

  function send(): void {
    const comment = text.trim();
    if (comment === "") return;
    setText("");
    returned.current = "";
    setFailure(undefined);
    write("comments", { method: "POST", body: { text: comment } }, { label: "Your comment", draft: comment }).then(
      () => {
        onSent();
        void afterWrite("Sent.");
      },
      // A failure comes to onReturn.
      () => undefined,
    );
  }
  function onKeyDown(event: KeyboardEvent): void {
    if (event.key !== "Enter" || event.shiftKey || event.nativeEvent.isComposing) return;
    event.preventDefault();
    send();
  }

  return (
    <Paper variant="outlined" sx={{ p: 2 }}>
      <Stack direction="row" spacing={1.5} sx={{ alignItems: "flex-start" }}>
        <TextField
          multiline
          maxRows={8}
          placeholder="Write a comment"
          value={text}
          onChange={({ target }) => setText(target.value)}
          onKeyDown={onKeyDown}
          error={failure !== undefined}
          helperText={failure ?? "Enter sends. Shift+Enter starts a new line."}
          slotProps={{ htmlInput: { "aria-label": "Comment" } }}
        />
        <Button variant="contained" onClick={send}>
          Send
        </Button>
      </Stack>
      {pending.map((comment, position) => (
        <Typography key={position} variant="body2" color="textSecondary" noWrap sx={{ mt: 1 }}>
          Sending: {comment}
        </Typography>
      ))}
      <LeaveWarning dirty={text.trim() !== ""} />
    </Paper>
  );
}
