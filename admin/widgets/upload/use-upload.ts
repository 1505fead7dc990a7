import { useEffect, useRef, useState } from "react";
import type { UploadRules } from "../../../engine/model/field-type.js";
import { isNamedAs, listKinds } from "../../../engine/model/fields/file-kinds.js";
import { sizeProblem } from "../../../engine/model/fields/file.js";
import { messageOf } from "../../api/request.js";
import type { Member } from "../../model/members.js";
import { groupDigits } from "../../model/wording.js";
import type { InputProps } from "../widget.js";
import { sendFile } from "./send-file.js";
import { isUnderWay, UNDER_WAY } from "./upload-draft.js";

export const rulesOf = ({ rules }: Member): UploadRules => rules as unknown as UploadRules;

/** Reports a wrong file before it is uploaded. The server checks its content when the record is saved. */
export function problemOf({ name, size }: File, rules: UploadRules): string | undefined {
  const { kinds } = rules;
  const isMisnamed = kinds && name.includes(".") && !kinds.some((kind) => isNamedAs(name, kind));
  return isMisnamed ? `"${name}" must be ${listKinds(kinds).text}.` : sizeProblem(name, size, rules, groupDigits)?.text;
}

type Phase =
  | { readonly kind: "idle"; readonly error?: string }
  | { readonly kind: "sending"; readonly file: File; readonly share: number };

interface Upload {
  readonly phase: Phase;
  /** The file behind the draft, if it was chosen here. The server shows an upload only once a record has it. */
  readonly file?: File;
  readonly choose: (files: readonly File[]) => void;
  /** Goes back to what the input held before. */
  readonly cancel: () => void;
  /** Sets the draft by hand. */
  readonly change: (draft: string) => void;
}

export function useUpload(input: InputProps): Upload {
  const [phase, setPhase] = useState<Phase>({ kind: "idle" });
  const [sent, setSent] = useState<{ file: File; value: string }>();
  const latest = useRef(input);
  const running = useRef<AbortController>(undefined);
  const before = useRef("");
  useEffect(() => void (latest.current = input));
  useEffect(() => () => running.current?.abort(), []);

  function settle(draft: string, next: Phase): void {
    running.current?.abort();
    latest.current.onChange(draft);
    setPhase(next);
  }

  async function send(file: File): Promise<void> {
    if (phase.kind !== "sending") before.current = isUnderWay(input.draft) ? "" : input.draft;
    settle(UNDER_WAY + file.name, { kind: "sending", file, share: 0 });
    const { signal } = (running.current = new AbortController());
    const onProgress = (share: number): void => {
      if (!signal.aborted) setPhase({ kind: "sending", file, share });
    };
    try {
      const value = await sendFile(input.member, file, { signal, onProgress });
      if (signal.aborted) return;
      setSent({ file, value });
      settle(value, { kind: "idle" });
    } catch (error) {
      if (!signal.aborted) settle(before.current, { kind: "idle", error: messageOf(error) });
    }
  }

  return {
    phase,
    file: phase.kind === "sending" ? phase.file : sent?.value === input.draft ? sent.file : undefined,
    choose([file, another]) {
      if (!file) return;
      const error = another ? "Choose one file." : problemOf(file, rulesOf(input.member));
      if (error === undefined) void send(file);
      else settle(phase.kind === "sending" ? before.current : input.draft, { kind: "idle", error });
    },
    cancel: () => settle(before.current, { kind: "idle" }),
    change: (draft) => settle(draft, { kind: "idle" }),
  };
}
