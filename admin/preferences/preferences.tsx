import { createContext, type ReactNode, useContext, useEffect, useRef, useState } from "react";
import { useNotify } from "react-admin";
import type { JsonValue } from "../../engine/model/field-type.js";
import { messageOf, request } from "../api/request.js";
import { useSession } from "../session/session.js";

const ADDRESS = "auth/me/preferences";

type Values = Readonly<Record<string, JsonValue | undefined>>;

interface Preferences {
  /** Undefined until they are read. */
  readonly values?: Values;
  /** Null removes the name. It shows at once, and is sent in the background. */
  readonly set: (name: string, value: JsonValue) => void;
}

const PreferencesContext = createContext<Preferences>({ values: {}, set: () => undefined });

export const usePreferences = (): Preferences => useContext(PreferencesContext);

/** What the server remembers for this user, in every browser. */
export function PreferencesProvider({ children }: { readonly children: ReactNode }): ReactNode {
  const notify = useNotify();
  const { id } = useSession().user;
  const [values, setValues] = useState<Values>();
  // One at a time, so that the last choice is the one that stays.
  const queue = useRef<Promise<unknown>>(Promise.resolve());
  // The panel works without them.
  useEffect(() => void request<Values>(ADDRESS).then(setValues, () => setValues({})), []);

  function set(name: string, value: JsonValue): void {
    setValues((all) => ({ ...all, [name]: value ?? undefined }));
    queue.current = queue.current
      .then(() => request(ADDRESS, { method: "PATCH", body: { [name]: value }, repeatable: true, as: id }))
      .catch((error: unknown) => notify(<>That will not be remembered. {messageOf(error)}</>, { type: "error" }));
  }
  return <PreferencesContext value={{ values, set }}>{children}</PreferencesContext>;
}
