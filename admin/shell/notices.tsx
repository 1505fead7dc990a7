import LockIcon from "@mui/icons-material/LockOutlined";
import { Button } from "@mui/material";
import type { ReactNode } from "react";
import { Link } from "react-router-dom";
import { hasCode, messageOf } from "../api/request.js";
import { useSession } from "../session/session.js";
import { Notice } from "./notice.js";
import { SignOutButton } from "./sign-out-button.js";

const goHome = (
  <Button component={Link} to="/">
    Go to Home
  </Button>
);

/** The server does not tell a user about resources that are closed to them, so the two cases look the same. */
export function NotFound(): ReactNode {
  const { user } = useSession();
  return (
    <Notice
      icon={<LockIcon />}
      title="Access denied, or no such page"
      detail={`Either the account “${user.username}” may not see what is here, or the address is wrong. An administrator can give you access.`}
    >
      {goHome}
    </Notice>
  );
}

export function AccessDenied(): ReactNode {
  return (
    <Notice
      icon={<LockIcon />}
      title="Access denied"
      detail="Your roles do not allow this. An administrator can give you access."
    >
      {goHome}
    </Notice>
  );
}

export function NoCreate({ reason }: { readonly reason: string }): ReactNode {
  return (
    <Notice icon={<LockIcon />} title="Nothing can be created here yet" detail={reason}>
      {goHome}
    </Notice>
  );
}

export function NothingToSee(): ReactNode {
  return (
    <Notice title="Your account has access to nothing yet" detail="Ask an administrator to give it a role.">
      <SignOutButton />
    </Notice>
  );
}

export function Crashed({ error }: { readonly error: Error }): ReactNode {
  return (
    <Notice title="The panel ran into a fault" detail={messageOf(error)}>
      <Button href="/admin">Start again</Button>
    </Notice>
  );
}

interface LoadFailedProps {
  readonly error: unknown;
  readonly retry: () => unknown;
}

export function LoadFailed({ error, retry }: LoadFailedProps): ReactNode {
  if (hasCode(error, "FORBIDDEN")) return <AccessDenied />;
  if (hasCode(error, "NOT_FOUND")) {
    return (
      <Notice title="Not found" detail={messageOf(error)}>
        {goHome}
      </Notice>
    );
  }
  return (
    <Notice title="This could not be loaded" detail={messageOf(error)}>
      <Button onClick={() => void retry()}>Try again</Button>
    </Notice>
  );
}
