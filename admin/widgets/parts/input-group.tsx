import { FormHelperText, Stack, Typography } from "@mui/material";
import { type ReactNode, useId } from "react";
import type { InputProps } from "../widget.js";

interface InputGroupProps {
  readonly input: InputProps;
  readonly children: ReactNode;
}

/** The label and the message of an input that has several controls. */
export function InputGroup({ input: { member, required, error, hint }, children }: InputGroupProps): ReactNode {
  const messageId = useId();
  const message = error ?? hint;
  return (
    <Stack role="group" aria-label={member.label} aria-describedby={message && messageId} sx={{ gap: 1, minWidth: 0 }}>
      <Typography color={error ? "error" : "textPrimary"} sx={{ fontSize: "0.8125rem", fontWeight: 600 }}>
        {member.label}
        {required && " *"}
      </Typography>
      {children}
      {message && (
        <FormHelperText id={messageId} error={error !== undefined} sx={{ m: 0 }}>
          {message}
        </FormHelperText>
      )}
    </Stack>
  );
}
