import { type ReactNode, useState } from "react";
import { useSearchParams } from "react-router-dom";
import type { ResourceMeta } from "../../engine/model/meta.js";
import { recordPath } from "../api/data-provider.js";
import { useAfterWrite } from "../api/use-after-write.js";
import type { Write } from "../api/use-write.js";
import { useListAddress } from "../list/use-list-address.js";
import { membersOf } from "../model/members.js";
import { paths } from "../model/paths.js";
import { asText, type Row, titleOf } from "../model/row.js";
import { inSentence } from "../model/wording.js";
import { readAgain } from "../rows/read-again.js";
import { useSession } from "../session/session.js";
import { Page } from "../shell/page.js";
import { childMembersOf } from "./child-members.js";
import type { Changes } from "./drafts.js";
import { changeLabel, createLabel } from "./labels.js";
import { prefillFromQuery, prefillFromRow } from "./prefill.js";
import { RecordForm } from "./record-form.js";

interface CreatePageProps {
  readonly resource: ResourceMeta;
  /** The record to start from. */
  readonly original?: Row;
}

export function CreatePage({ resource, original }: CreatePageProps): ReactNode {
  const afterWrite = useAfterWrite();
  const listAddress = useListAddress(resource.path);
  const [query] = useSearchParams();
  const [created, setCreated] = useState(0);
  const members = membersOf(resource);
  const children = childMembersOf(resource, useSession().meta.resources);
  const { path, can } = resource;

  async function send(changes: Changes, write: Write, made?: Row): Promise<Row> {
    const details = { resource: can.read ? path : undefined };
    if (!made)
      return write(path, { method: "POST", body: changes }, { ...details, label: createLabel(resource, changes) });
    const now = resource.requireVersion ? (await readAgain(resource, [made])).get(made.id) : undefined;
    const options = { method: "PATCH", body: changes, version: now && asText(now.version) } as const;
    return write(recordPath(path, made.id), options, { ...details, label: changeLabel(resource, made) });
  }

  async function finish(row: Row, stay: boolean): Promise<undefined> {
    if (can.read) {
      void afterWrite(
        `Created “${titleOf(resource, row)}”.`,
        (stay && can.update ? paths.edit : paths.show)(path, row.id),
      );
    } else {
      // There is nothing to show to someone who may only create. They get an empty form.
      void afterWrite(`Created the ${inSentence(resource.label)}.`);
      setCreated(created + 1);
    }
  }

  return (
    <Page
      title={`New ${inSentence(resource.label)}`}
      description={original && `A copy of “${titleOf(resource, original)}”.`}
      within={resource}
      maxWidth={children.length > 0 ? 1_000 : 760}
    >
      <RecordForm
        key={created}
        formKey={original ? paths.duplicate(path, original.id) : paths.create(path)}
        members={[...members, ...children]}
        resource={resource}
        prefill={original ? prefillFromRow(members, original, resource) : prefillFromQuery(members, query)}
        send={send}
        finish={finish}
        submitLabel="Create"
        cancelTo={can.read ? listAddress : "/"}
      />
    </Page>
  );
}
