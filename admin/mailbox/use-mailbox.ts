import { useQuery, useQueryClient, type UseQueryResult } from "@tanstack/react-query";
import type { KeptMail, MailSummary } from "../../engine/mail/mailbox/kept-mail.js";
import { MAIL_LIMITS } from "../../engine/model/mail-limits.js";
import { request, requestErrorOf } from "../api/request.js";

const PATH = "-/mailbox";
const LIST = ["-/mailbox", "list"];
/** Only while the page is in view. There is no mailbox on Lambda, so this keeps no cluster awake. */
const REFRESH_MS = 2_000;

export const attachmentUrl = (id: string, index: number): string => `/api/${PATH}/${id}/attachments/${index}`;

export function useSummaries(): UseQueryResult<readonly MailSummary[]> {
  const query = { limit: MAIL_LIMITS.mailboxMessages };
  return useQuery({
    queryKey: LIST,
    queryFn: async ({ signal }) => (await request<{ data: MailSummary[] }>(PATH, { query, signal })).data,
    refetchInterval: REFRESH_MS,
  });
}

export interface OpenMail extends KeptMail {
  /** The inline images as `data:` addresses, by their `cid`. */
  readonly images: ReadonlyMap<string, string>;
}

async function dataUrlOf(url: string, type: string, signal: AbortSignal): Promise<string> {
  const response = await fetch(url, { signal });
  if (!response.ok) throw await requestErrorOf(response);
  const reader = new FileReader();
  reader.readAsDataURL(new Blob([await response.arrayBuffer()], { type }));
  await new Promise((resolve) => reader.addEventListener("loadend", resolve));
  return reader.result as string;
}

export function useMail(id: string): UseQueryResult<OpenMail> {
  return useQuery({
    queryKey: [PATH, "mail", id],
    staleTime: Infinity,
    async queryFn({ signal }) {
      const mail = await request<KeptMail>(`${PATH}/${encodeURIComponent(id)}`, { signal });
      const images = new Map<string, string>();
      for (const [index, { cid, contentType }] of mail.attachments.entries())
        if (cid !== undefined) images.set(cid, await dataUrlOf(attachmentUrl(id, index), contentType, signal));
      return { ...mail, images };
    },
  });
}

/** Removes one message, or with no id all of them. */
export function useRemove(): (signal: AbortSignal, id?: string) => Promise<void> {
  const queryClient = useQueryClient();
  return async (signal, id) => {
    await request(id === undefined ? PATH : `${PATH}/${id}`, { method: "DELETE", signal });
    await queryClient.invalidateQueries({ queryKey: LIST });
  };
}
