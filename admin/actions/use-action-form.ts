import { useRef, useState } from "react";
import { hasCode, RequestError } from "../api/request.js";
import type { Writer } from "../api/use-write.js";
import { changesOf, type Drafts, draftsOf } from "../form/drafts.js";
import { type Failure, placeErrors } from "../form/failure.js";
import { useLookUp } from "../form/use-look-up.js";
import { type Member, membersOf } from "../model/members.js";
import { widgetOf } from "../widgets/registry.js";
import type { ActionCall } from "./action-call.js";
import { inputsOf } from "./inputs.js";
import { mayBeBehind, overtakenBy } from "./refusal.js";
import { useReadAgain } from "./use-read-again.js";
import { useSendAction } from "./use-send-action.js";

export interface ActionForm {
  readonly inputs: readonly Member[];
  readonly drafts: Drafts;
  readonly change: (name: string, draft: string) => void;
  readonly errorOf: (name: string) => string | undefined;
  /** Why the last attempt failed, where that belongs to no input. */
  readonly messages: readonly string[];
  /** No response came, so the message itself says what is known. */
  readonly isUnreachable: boolean;
  /** False during an upload, and once the record no longer allows the action. */
  readonly isReady: boolean;
  readonly sending: boolean;
  readonly writer: Writer;
  readonly submit: () => Promise<void>;
}

/** In a run on many records, the input is one member of the body. */
function byInput(error: unknown): unknown {
  if (!(error instanceof RequestError)) return error;
  const errors = Object.entries(error.errors).map(([path, text]) => [path.replace(/^input\./, ""), text] as const);
  return new RequestError(error.code, error.message, Object.fromEntries(errors));
}

export function useActionForm(pressed: ActionCall, onDone: () => void): ActionForm {
  const { writer, send } = useSendAction(pressed);
  const lookUp = useLookUp();
  const readAgain = useReadAgain();
  const inputs = inputsOf(pressed);
  // It takes on a newer version of the record only once the user has been told what changed.
  const [call, setCall] = useState(pressed);
  const [drafts, setDrafts] = useState(() => draftsOf(inputs, undefined));
  const [tried, setTried] = useState(false);
  const [failure, setFailure] = useState<Failure>();
  const [isTooLate, setIsTooLate] = useState(false);
  const [sending, setSending] = useState(false);
  // State changes only at the next render, which a second Enter can beat.
  const underWay = useRef(false);

  async function explain(error: unknown): Promise<Failure> {
    const [overtaken] = await Promise.all([overtakenBy(call, error), mayBeBehind(error) && readAgain(call)]);
    if (!overtaken) return placeErrors(byInput(error), [...inputs, ...membersOf(call.resource)], drafts);
    const { message, now } = overtaken;
    if (now) setCall({ ...call, target: { kind: "record", row: now } });
    else setIsTooLate(true);
    return { messages: [now ? `${message} Try again if you still want to.` : message], byInput: {}, drafts };
  }

  async function attempt(): Promise<void> {
    await lookUp(inputs, drafts);
    setTried(true);
    const { changes, errors } = changesOf(inputs, drafts, undefined);
    if (Object.keys(errors).length > 0) return;
    await send(call, changes).then(onDone, async (error: unknown) => setFailure(await explain(error)));
  }

  const errors = tried ? changesOf(inputs, drafts, undefined).errors : {};
  return {
    inputs,
    drafts,
    change: (name, draft) => setDrafts((now) => ({ ...now, [name]: draft })),
    errorOf: (name) => (failure?.drafts[name] === drafts[name] ? failure?.byInput[name] : undefined) ?? errors[name],
    messages: failure?.messages ?? [],
    isUnreachable: hasCode(failure?.cause, "UNREACHABLE"),
    isReady: !isTooLate && !inputs.some((member) => widgetOf(member).isPending?.(drafts[member.name] ?? "")),
    sending,
    writer,
    async submit() {
      if (underWay.current) return;
      underWay.current = true;
      setSending(true);
      setFailure(undefined);
      await attempt();
      setSending(false);
      underWay.current = false;
    },
  };
}
