import { Button } from "@mui/material";
import type { ReactNode } from "react";
import { Link } from "react-router-dom";
import type { ResourceMeta } from "../../engine/model/meta.js";
import { ResetPasswordButton } from "../account/reset-password-button.js";
import { RecordButtonsSlot } from "../actions/slots.js";
import { DeleteButton } from "../delete/delete-button.js";
import { paths } from "../model/paths.js";
import type { Row } from "../model/row.js";
import { ResetFactorSlot } from "../second-factor/slots.js";

interface RecordActionsProps {
  readonly resource: ResourceMeta;
  readonly row: Row;
  /** On the record's form: reads the record again, after an action. */
  readonly reload?: () => Promise<unknown>;
}

export function RecordActions({ resource, row, reload }: RecordActionsProps): ReactNode {
  return (
    <>
      <RecordButtonsSlot resource={resource} row={row} place="page" reload={reload} />
      <DeleteButton resource={resource} row={row} />
      <ResetPasswordButton resource={resource} row={row} />
      <ResetFactorSlot resource={resource} row={row} />
      {resource.can.create && (
        <Button component={Link} to={paths.duplicate(resource.path, row.id)} color="inherit">
          Duplicate
        </Button>
      )}
    </>
  );
}
