import { useState } from "react";
import { useRefresh } from "react-admin";
import type { ResourceMeta } from "../../engine/model/meta.js";
import type { LoggedChange } from "../../engine/records/history/show.js";
import { recordPath } from "../api/data-provider.js";
import { hasCode, RequestError } from "../api/request.js";
import { useAfterWrite } from "../api/use-after-write.js";
import { type Drafts, draftsOf, valuesOf } from "../form/drafts.js";
import { type Failure, placeErrors } from "../form/failure.js";
import { useLookUp } from "../form/use-look-up.js";
import { type Member, membersOf } from "../model/members.js";
import { paths } from "../model/paths.js";
import { asText, type Row, titleOf } from "../model/row.js";
import { type DialogWriter, useDialogWrite } from "../writes/use-dialog-write.js";
import { nameOf } from "./use-log.js";

export interface GoBackOptions {
  readonly resource: ResourceMeta;
  readonly entry: LoggedChange;
  /** The record that the user saw, to be reverted. Without it, the entry's record is restored. */
  readonly row?: Row;
  /** Reverts to the values from before the entry. */
  readonly before?: boolean;
  /** The labels of the fields that have changed since, and that a revert leaves alone. */
  readonly kept?: readonly string[];
  /** A restore does not lead to the record. */
  readonly stays?: boolean;
  readonly onClose: () => void;
}

interface GoBack {
  /** What a restore was refused for, such as a password or an owner who is gone. The user can give it. */
  readonly asked: readonly Member[];
  readonly drafts: Drafts;
  readonly setDrafts: (drafts: Drafts) => void;
  readonly failure?: Failure;
  readonly busy: boolean;
  readonly writer: DialogWriter;
  /** It was refused for other records, and can go on without them. */
  readonly canGoWithout: boolean;
  readonly goesWithout: boolean;
  readonly run: (without?: boolean) => Promise<void>;
}

const OVERTAKEN = "Someone else has just changed this record. Close this, and look at the history again.";

/** A revert's related record is gone, or what went along with a deleted record cannot come back. */
function isForOthers(error: unknown, { resource, row }: GoBackOptions): boolean {
  const names = Object.keys(error instanceof RequestError ? error.errors : {});
  if (!row) return names.includes("alone") && resource.can.update;
  return hasCode(error, "VALIDATION_FAILED") && resource.relations.some(({ key }) => names.includes(key));
}

export function useGoBack(options: GoBackOptions): GoBack {
  const { resource, entry, row, before, stays, onClose } = options;
  const afterWrite = useAfterWrite();
  const lookUp = useLookUp();
  const refresh = useRefresh();
  const writer = useDialogWrite(onClose);
  const [drafts, setDrafts] = useState<Drafts>({});
  const [failure, setFailure] = useState<Failure>();
  const [busy, setBusy] = useState(false);
  const [goesWithout, setGoesWithout] = useState(false);
  const members = membersOf(resource);
  const asked = members.filter(({ name }) => name in drafts);
  const id = asText(entry.recordId);

  async function run(without = goesWithout): Promise<void> {
    setBusy(true);
    setGoesWithout(without);
    await lookUp(asked, drafts);
    const { changes, errors } = valuesOf(asked, drafts);
    if (Object.keys(errors).length > 0) {
      setBusy(false);
      return setFailure({ messages: [], byInput: errors, drafts });
    }
    try {
      const address = `${recordPath(resource.path, id)}/${row ? "revert" : "restore"}`;
      const body = row ? { change: entry.id, before, skipMissing: without } : changes;
      const saved = await writer.write<Row>(
        address,
        {
          method: "POST",
          query: !row && without ? { alone: "true" } : undefined,
          body,
          version: row?.version as string | undefined,
        },
        { label: `Your ${row ? "revert" : "restore"} of “${nameOf(entry)}”`, resource: resource.path },
      );
      await afterWrite(
        `${row ? "Reverted" : "Restored"} “${titleOf(resource, saved)}”.`,
        row || stays ? undefined : paths.show(resource.path, id),
      );
      onClose();
    } catch (error) {
      const open =
        row || !resource.can.update
          ? []
          : members.filter(({ name, writable }) => writable !== "never" && name !== "id");
      const blank = draftsOf(open, undefined);
      const placed = placeErrors(hasCode(error, "STALE") ? new Error(OVERTAKEN) : error, members, blank);
      if (hasCode(error, "STALE")) refresh();
      setDrafts({
        ...Object.fromEntries(Object.keys(placed.byInput).map((name) => [name, blank[name] ?? ""])),
        ...drafts,
      });
      setFailure(placed);
      setBusy(false);
    }
  }
  const canGoWithout = !goesWithout && isForOthers(failure?.cause, options);
  return { asked, drafts, setDrafts, failure, busy, writer, canGoWithout, goesWithout, run };
}
