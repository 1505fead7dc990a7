import BackIcon from "@mui/icons-material/ChevronLeft";
import MoreIcon from "@mui/icons-material/ChevronRight";
import { Divider, Menu, MenuItem } from "@mui/material";
import { type KeyboardEvent, type ReactNode, useState } from "react";
import type { ResourceMeta } from "../../../engine/model/meta.js";
import { PERIODS } from "../../../engine/model/periods.js";
import type { Member } from "../../model/members.js";
import { inSentence } from "../../model/wording.js";
import { useSession } from "../../session/session.js";
import { choicesAt, type Grouping, pathOf, type Place, placesBeyond, spelled } from "./grouping.js";

export interface GroupMenuProps {
  readonly resource: ResourceMeta;
  readonly anchor: HTMLElement;
  readonly chosen?: Grouping;
  readonly onChoose: (by: string | undefined) => void;
  readonly onClose: () => void;
}

/** One page of the menu: a place's members, or one member's periods. */
interface Level extends Place {
  readonly title: string;
  readonly member?: Member;
}

/** `by` is what it chooses, or with `next`, how all that it leads to begins. */
interface Entry {
  readonly label: string;
  readonly by: string;
  readonly next?: Level;
}

function ownEntries(level: Level): Entry[] {
  const { member: dated } = level;
  if (dated) {
    return PERIODS.map((period) => ({
      label: period.charAt(0).toUpperCase() + period.slice(1),
      by: spelled({ ...level, member: dated, period }),
    }));
  }
  return choicesAt(level).map((member) => {
    const [{ label }, by] = [member, pathOf({ ...level, member })];
    return member.periods ? { label, by: `${by}:`, next: { ...level, member, title: label } } : { label, by };
  });
}

function relatedEntries(level: Level, resources: readonly ResourceMeta[]): Entry[] {
  const places = level.member ? [] : placesBeyond(level, resources).filter((place) => choicesAt(place).length > 0);
  return places.map((place) => {
    const title = place.through.at(-1)?.label ?? "";
    const by = place.through.map(({ name }) => `${name}.`).join("");
    return { label: `Fields of ${inSentence(title)}`, by, next: { ...place, title } };
  });
}

export function GroupMenu({ resource, anchor, chosen, onChoose, onClose }: GroupMenuProps): ReactNode {
  const { resources } = useSession().meta;
  const [trail, setTrail] = useState<readonly Level[]>([]);
  const level = trail.at(-1) ?? { resource, through: [], title: "Group by" };
  const current = chosen ? spelled(chosen) : "";
  const back = (): void => setTrail(trail.slice(0, -1));

  function item({ label, by, next }: Entry): ReactNode {
    const choose = (): void => (next ? setTrail([...trail, next]) : onChoose(by || undefined));
    return (
      <MenuItem
        key={by}
        selected={next ? current.startsWith(by) : current === by}
        aria-haspopup={next && "menu"}
        onClick={choose}
        onKeyDown={({ key }: KeyboardEvent) => key === "ArrowRight" && next && choose()}
        sx={{ justifyContent: "space-between", gap: 2 }}
      >
        {label}
        {next && <MoreIcon fontSize="small" sx={{ color: "text.secondary", mr: -1 }} />}
      </MenuItem>
    );
  }
  const related = relatedEntries(level, resources);

  return (
    <Menu
      // Each level is a new menu, which finds its own place and takes the focus.
      key={trail.length}
      open
      anchorEl={anchor}
      transitionDuration={0}
      onClose={onClose}
      slotProps={{
        list: {
          "aria-label": level.title,
          onKeyDownCapture: ({ key }: KeyboardEvent) => key === "ArrowLeft" && back(),
        },
        paper: { sx: { minWidth: 180 } },
      }}
      sx={{ mt: 0.75 }}
    >
      {trail.length === 0 ? (
        item({ label: "No groups", by: "" })
      ) : (
        <MenuItem
          aria-label={`Back from ${level.title}`}
          onClick={back}
          divider
          sx={{ fontWeight: 600, gap: 0.5, mb: 0.5 }}
        >
          <BackIcon fontSize="small" sx={{ ml: -0.75 }} />
          {level.title}
        </MenuItem>
      )}
      {ownEntries(level).map(item)}
      {related.length > 0 && <Divider component="li" />}
      {related.map(item)}
    </Menu>
  );
}
