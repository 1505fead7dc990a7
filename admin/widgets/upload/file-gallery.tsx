import { Box, ButtonBase, Stack, useMediaQuery } from "@mui/material";
import { type ReactNode, useState } from "react";
import { asText } from "../../model/row.js";
import { file } from "../file.js";
import { elementMember } from "../parts/element-member.js";
import { useFirstFew } from "../parts/use-first-few.js";
import type { DisplayProps } from "../widget.js";
import { nameOf } from "./file-name.js";
import { FilePreview } from "./file-preview.js";
import { PictureViewer } from "./picture-viewer.js";

const tile = {
  p: 0.5,
  minWidth: 48,
  border: 1,
  borderColor: "divider",
  borderRadius: 1,
  cursor: "zoom-in",
  // A conflict and a history entry show two lists at once.
  "label & img, li & img": { height: 44 },
};
// A width in per cent would let a full table squeeze the column, and cut off all but the first.
const thumbnails = { gap: 0.5, "& img": { flex: "none", width: 36, maxWidth: "none", objectFit: "cover" } };
const quiet = { color: "text.secondary", flex: "none" };
const cut = { minWidth: 0, maxWidth: 160, overflow: "hidden", textOverflow: "ellipsis", whiteSpace: "nowrap" };

/** The files of a list: pictures side by side, and others by name. */
export function FileGallery(display: DisplayProps): ReactNode {
  const { member, value, compact } = display;
  const addresses = [value].flat().flatMap((one) => (one === null ? [] : asText(one)));
  const { limit: few, rest } = useFirstFew(addresses.length, compact);
  const isPhone = useMediaQuery((theme) => theme.breakpoints.down("sm"), { noSsr: true });
  const limit = compact && isPhone ? 1 : few;
  const [opened, setOpened] = useState<number>();
  const element = elementMember(member);
  const isPicture = element.widget === "image";

  function show(address: string, position: number): ReactNode {
    if (!isPicture) {
      return (
        <Box key={position} component="span" sx={compact ? cut : undefined}>
          <file.Display {...display} member={element} value={address} />
        </Box>
      );
    }
    const picture = (
      <FilePreview key={position} isPicture address={address} label={nameOf(address)} height={compact ? 36 : 96} />
    );
    if (compact) return picture;
    return (
      <ButtonBase key={position} focusRipple title={nameOf(address)} onClick={() => setOpened(position)} sx={tile}>
        {picture}
      </ButtonBase>
    );
  }

  const inRow = isPicture || compact;
  return (
    <Stack
      component="span"
      direction={inRow ? "row" : "column"}
      sx={{
        alignItems: inRow ? "center" : "flex-start",
        gap: inRow ? 1 : 0.5,
        flexWrap: compact ? "nowrap" : "wrap",
        ...(compact && isPicture && thumbnails),
      }}
    >
      {addresses.length === 0 && (
        <Box component="span" sx={quiet}>
          —
        </Box>
      )}
      {addresses.slice(0, limit).map(show)}
      {compact && addresses.length > limit ? (
        <Box component="span" sx={quiet}>
          +{addresses.length - limit}
        </Box>
      ) : (
        rest
      )}
      {opened !== undefined && (
        <PictureViewer label={member.label} addresses={addresses} position={opened} onChange={setOpened} />
      )}
    </Stack>
  );
}
