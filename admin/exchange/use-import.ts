import { useQuery } from "@tanstack/react-query";
import { useId, useMemo, useState } from "react";
import type { Preview } from "../../engine/exchange/import/preview-shape.js";
import type { ResourceMeta } from "../../engine/model/meta.js";
import { type Choices, editsOf, type LinkChoice, type Option, type RowEdit, sheetOf, toQuery } from "./choices.js";
import { type Progress, type Query, sendFile } from "./transfer.js";

export interface Import extends Omit<Choices, "edits"> {
  readonly edits: Readonly<Record<number, RowEdit>>;
  readonly query: Query;
  /** The last one that came. While there is an error, or a check is running, it is of earlier choices. */
  readonly preview?: Preview;
  /** Why the last check failed. */
  readonly error: Error | null;
  readonly isChecking: boolean;
  /** The file is being imported, so nothing can be changed. */
  readonly isLocked: boolean;
  readonly progress: Progress;
  readonly setOption: (name: Option, value: string) => void;
  readonly setColumn: (header: string, field: string) => void;
  readonly editCell: (line: number, header: string, text: string) => void;
  readonly leaveOut: (line: number, isLeftOut: boolean) => void;
  /** Undefined takes the choice back. */
  readonly setLink: (column: string, value: string, record: LinkChoice["record"] | undefined) => void;
  readonly checkAgain: () => void;
}

interface ImportInput {
  readonly resource: ResourceMeta;
  readonly file: File;
  readonly choices: Choices;
  readonly onChange: (changed: (now: Choices) => Partial<Choices>) => void;
  readonly isLocked: boolean;
}

/** Each choice has the server try the whole file again, so that the preview is what the import will do. */
export function useImport({ resource, file, choices, onChange, isLocked }: ImportInput): Import {
  const [progress, setProgress] = useState<Progress>({});
  const [round, setRound] = useState(0);
  const [preview, setPreview] = useState<Preview>();
  const query = useMemo(() => toQuery(choices), [choices]);
  const { data, error, isPending } = useQuery({
    queryKey: ["import", useId(), round, query],
    queryFn({ signal }) {
      setProgress({});
      return sendFile<Preview>(resource.path, file, query, { signal, onProgress: setProgress });
    },
    // Once only: a try is as much work for the server as the import.
    staleTime: "static",
    gcTime: 0,
    retry: false,
    networkMode: "always",
  });
  if (data && data !== preview) setPreview(data);

  const editRow = (line: number, changed: (now: RowEdit) => RowEdit): void =>
    onChange((now) => {
      const edits = editsOf(now);
      const row = edits[line] ?? {};
      return { edits: new Map(now.edits).set(sheetOf(now), { ...edits, [line]: { ...row, ...changed(row) } }) };
    });

  return {
    ...choices,
    edits: editsOf(choices),
    query,
    preview,
    error,
    isChecking: isPending,
    isLocked,
    progress,
    setOption: (name, value) => onChange(({ options }) => ({ options: { ...options, [name]: value } })),
    setColumn: (header, field) =>
      onChange(({ columns, links }) => ({
        columns: { ...columns, [header]: field },
        // The records chosen for this column belonged to its previous field.
        links: links.filter(({ column }) => column !== header),
      })),
    editCell: (line, header, text) => editRow(line, ({ cells }) => ({ cells: { ...cells, [header]: text } })),
    leaveOut: (line, isLeftOut) => editRow(line, () => ({ isLeftOut })),
    setLink: (column, value, record) =>
      onChange(({ links }) => ({
        links: [
          ...links.filter((one) => one.column !== column || one.value !== value),
          ...(record === undefined ? [] : [{ column, value, record }]),
        ],
      })),
    checkAgain: () => setRound((now) => now + 1),
  };
}
