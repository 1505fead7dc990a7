import { createContext, useContext, useEffect } from "react";

export const SignInHintContext = createContext<(hint: string | undefined) => void>(() => {});

/** Has the sign-in form say this, should the session end meanwhile: the form covers the page's own messages. */
export function useSignInHint(hint: string | undefined): void {
  const setHint = useContext(SignInHintContext);
  useEffect(() => {
    setHint(hint);
    return () => setHint(undefined);
  }, [hint, setHint]);
}
