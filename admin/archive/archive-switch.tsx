import { ButtonBase, Stack } from "@mui/material";
import type { ReactNode } from "react";
import { useListContext } from "react-admin";
import { ARCHIVED, type ArchivedChoice } from "../../engine/model/archive.js";
import type { ResourceMeta } from "../../engine/model/meta.js";
import type { Filter } from "../api/data-provider.js";
import { inSentence } from "../model/wording.js";
import { choiceIn } from "./archived.js";

const CHOICES = [
  ["Active", false],
  ["Archived", true],
  ["All", "all"],
] as const;

const frame = { flexShrink: 0, p: "2px", gap: "2px", border: 1, borderColor: "divider", borderRadius: 1 };
const segment = {
  height: 30,
  px: 1.25,
  borderRadius: 0.75,
  typography: "body2",
  fontWeight: 550,
  color: "text.secondary",
  "&:hover": { color: "text.primary" },
  "&[aria-pressed=true]": { color: "text.primary", bgcolor: "action.selected" },
};

/** Which records the list around it shows, and a function that changes that. */
export function useArchivedChoice(resource: ResourceMeta): [ArchivedChoice, (choice: ArchivedChoice) => void] {
  const { filterValues, setFilters } = useListContext();
  const { [ARCHIVED]: _, ...others } = filterValues as Filter;
  return [
    choiceIn(resource, filterValues as Filter),
    (choice) => setFilters(choice === choiceIn(resource, others) ? others : { ...others, [ARCHIVED]: choice }),
  ];
}

export function ArchiveSwitch({ resource }: { readonly resource: ResourceMeta }): ReactNode {
  const [chosen, choose] = useArchivedChoice(resource);
  if (!resource.archive) return null;
  return (
    <Stack direction="row" role="group" aria-label={`Which ${inSentence(resource.pluralLabel)} to show`} sx={frame}>
      {CHOICES.map(([label, choice]) => (
        <ButtonBase key={label} aria-pressed={choice === chosen} onClick={() => choose(choice)} sx={segment}>
          {label}
        </ButtonBase>
      ))}
    </Stack>
  );
}
