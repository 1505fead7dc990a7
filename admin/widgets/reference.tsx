import { Box } from "@mui/material";
import type { ReactNode } from "react";
import type { RelationMeta } from "../../engine/model/meta.js";
import { markedTitleOf } from "../archive/archived.js";
import { asText, includedRows } from "../model/row.js";
import { useReadable } from "../model/use-readable.js";
import { meansRoot, TreePicker } from "../tree/slots.js";
import { idInDraft } from "./parts/id-list.js";
import { RecordLink } from "./parts/record-link.js";
import { RecordPicker } from "./parts/record-picker.js";
import { TextBox } from "./parts/text-box.js";
import { useTitles } from "./parts/use-titles.js";
import type { DisplayProps, InputProps, Widget } from "./widget.js";

/** For an id that came without its record. */
function LookedUp({ link, id }: { readonly link: RelationMeta; readonly id: string }): ReactNode {
  return useTitles(link, [id], [])(id);
}

function ReferenceDisplay({ member, value, row }: DisplayProps): ReactNode {
  const { link } = member;
  const id = asText(value);
  if (meansRoot(useReadable(link?.resource), member, id))
    return (
      <Box component="span" sx={{ color: "text.secondary" }}>
        —
      </Box>
    );
  const [related] = link ? includedRows(row, link.name) : [];
  if (link && !(link.name in row)) return <LookedUp link={link} id={id} />;
  if (!link || !related) return `#${id}`;
  return (
    <RecordLink resource={link.resource} id={id}>
      {markedTitleOf(link, related)}
    </RecordLink>
  );
}

function ReferenceInput(input: InputProps): ReactNode {
  const target = useReadable(input.member.link?.resource);
  if (!target) return <TextBox input={{ ...input, hint: "Its id. Your account may not search these records." }} />;
  const Picker = target.tree ? TreePicker : RecordPicker;
  return <Picker input={input} target={target} />;
}

/** A belongs-to relation. The draft is the id. */
export const reference: Widget = {
  Display: ReferenceDisplay,
  Input: ReferenceInput,
  fromDraft: idInDraft,
  groupable: true,
};
