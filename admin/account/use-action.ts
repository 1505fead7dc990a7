import { useQueryClient } from "@tanstack/react-query";
import { useEffect, useRef, useState } from "react";
import type { FieldErrors } from "../../engine/model/errors.js";
import { hasCode, isClientError, messageOf, RequestError } from "../api/request.js";

const SLOW_MS = 4_000;

type Work = (signal: AbortSignal) => Promise<unknown>;

interface ActionState {
  readonly busy: boolean;
  /** It has been busy for long enough to offer a way out. */
  readonly slow?: boolean;
  readonly errors: FieldErrors;
  /** An error that belongs to no input, or what to do where the outcome is unknown. */
  readonly message?: string;
  /** It may or may not have happened. */
  readonly unknown?: boolean;
}

export interface Action extends ActionState {
  /** `ifUnknown` says what may have happened, and what to do about that. */
  readonly run: (work: Work, ifUnknown: string) => void;
  readonly stop: () => void;
  readonly clear: () => void;
}

const IDLE: ActionState = { busy: false, errors: {} };

/** An account operation. These take no idempotency key and hold secrets, so none is stored or sent twice by itself. */
export function useAction(): Action {
  const queryClient = useQueryClient();
  const [state, setState] = useState(IDLE);
  const waiting = useRef<AbortController>(undefined);
  useEffect(() => {
    if (!state.busy) return undefined;
    const timer = setTimeout(() => setState((current) => ({ ...current, slow: current.busy })), SLOW_MS);
    return () => clearTimeout(timer);
  }, [state.busy]);

  async function run(work: Work, ifUnknown: string): Promise<void> {
    if (state.busy) return;
    setState({ busy: true, errors: {} });
    try {
      await work((waiting.current = new AbortController()).signal);
      setState(IDLE);
    } catch (error) {
      if (error instanceof RequestError && isClientError(error)) {
        const { errors } = error;
        return setState({ ...IDLE, errors, message: Object.keys(errors).length > 0 ? undefined : error.message });
      }
      const cause =
        hasCode(error, "INTERNAL") || hasCode(error, "UNAVAILABLE") ? messageOf(error) : "No response came.";
      setState({ ...IDLE, unknown: true, message: `${cause} ${ifUnknown}` });
      // The lists then show what did happen.
      void queryClient.invalidateQueries();
    }
  }
  return {
    ...state,
    run: (work, ifUnknown) => void run(work, ifUnknown),
    stop: () => waiting.current?.abort(),
    clear: () => setState((current) => (current.busy ? current : IDLE)),
  };
}
