import GroupIcon from "@mui/icons-material/SegmentOutlined";
import { Button } from "@mui/material";
import { type ReactNode, useState } from "react";
import { onDemand } from "../../shell/on-demand.js";
import type { GroupMenuProps } from "./group-menu.js";
import { choicesAt, wordsOf } from "./grouping.js";

const GroupMenu = onDemand<GroupMenuProps>(async () => (await import("./group-menu.js")).GroupMenu, null);

export function GroupButton({ resource, chosen, onChoose }: Omit<GroupMenuProps, "anchor" | "onClose">): ReactNode {
  const [anchor, setAnchor] = useState<HTMLElement>();
  const close = (): void => setAnchor(undefined);
  const hasRelation = resource.relations.some(({ kind }) => kind === "belongsTo");
  if (!hasRelation && choicesAt({ resource, through: [] }).length === 0) return null;
  return (
    <>
      <Button
        color={chosen ? "primary" : "inherit"}
        startIcon={<GroupIcon />}
        title="Group"
        sx={chosen && { maxWidth: "100%", whiteSpace: "normal", textAlign: "left" }}
        aria-haspopup="menu"
        onClick={({ currentTarget }) => setAnchor(currentTarget)}
      >
        {chosen ? `Grouped by ${wordsOf(chosen)}${chosen.period ? ` (${chosen.period})` : ""}` : "Group"}
      </Button>
      {anchor && (
        <GroupMenu
          resource={resource}
          anchor={anchor}
          chosen={chosen}
          onClose={close}
          onChoose={(by) => {
            close();
            onChoose(by);
          }}
        />
      )}
    </>
  );
}
