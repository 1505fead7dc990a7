import { Box, ListItemButton, Skeleton, Typography } from "@mui/material";
import type { ReactNode } from "react";
import { Link } from "react-router-dom";
import { useGroups } from "../api/use-groups.js";
import { paths } from "../model/paths.js";
import { asText } from "../model/row.js";
import { groupDigits, inSentence } from "../model/wording.js";
import { useValueNames } from "../widgets/use-value-names.js";
import { Card, CardNote } from "./card.js";
import type { Chart } from "./choose-charts.js";

const BARS = 6;
const BAR_HEIGHT = 32;

const line = {
  display: "grid",
  gridTemplateColumns: "subgrid",
  gridColumn: "1 / -1",
  height: BAR_HEIGHT,
  px: 1,
  borderRadius: 1,
};

const totalOf = (label: string): string => (/^total\b/i.test(label) ? label : `Total ${inSentence(label)}`);

/** The largest groups of a resource. Each bar leads to its records. */
export function BarChart({ resource, dimension, measure }: Chart): ReactNode {
  const present = [dimension, measure ?? []].flat().map(({ name }) => [name, { isNull: false }] as const);
  const { data: groups, error } = useGroups(resource.path, {
    by: dimension.name,
    sum: measure && [measure.name],
    // A filter on the archive's own field would bring the archived records in.
    filter: { ...Object.fromEntries(present), ...(resource.archive && { _archived: false }) },
    sort: measure ? `-sum.${measure.name}` : "-count",
    limit: BARS,
  });
  const bars = (groups ?? []).map(({ key, count, sum }) => ({
    value: key[dimension.name] ?? null,
    size: asText(measure ? sum?.[measure.name] : count),
  }));
  const nameOf = useValueNames(
    dimension,
    bars.map(({ value }) => value),
  );
  const largest = Math.max(...bars.map(({ size }) => Number(size)).filter(Number.isFinite));
  const subject = measure ? totalOf(measure.label) : resource.pluralLabel;

  return (
    <Card title={`${subject} by ${inSentence(dimension.label)}`} note={measure && resource.pluralLabel}>
      {error && <CardNote>{error.message}</CardNote>}
      {!groups && !error && <Skeleton variant="rounded" height={BARS * BAR_HEIGHT} animation={false} />}
      {groups?.length === 0 && <CardNote>Nothing to add up yet.</CardNote>}
      <Box sx={{ display: "grid", gridTemplateColumns: "fit-content(40%) 1fr auto", columnGap: 1.5 }}>
        {bars.map(({ value, size }) => (
          <ListItemButton
            key={asText(value)}
            component={Link}
            to={paths.list(resource.path, { [dimension.name]: { eq: value } })}
            sx={line}
          >
            <Typography variant="body2" noWrap>
              {nameOf(value)}
            </Typography>
            <Box
              style={{
                width: `${largest > 0 && Number.isFinite(Number(size)) ? Math.max(0, (100 * Number(size)) / largest) : 0}%`,
              }}
              sx={{ height: 10, minWidth: 2, borderRadius: 0.5, bgcolor: "primary.main", opacity: 0.8 }}
            />
            <Typography variant="body2" align="right" sx={{ fontVariantNumeric: "tabular-nums" }}>
              {groupDigits(size)}
            </Typography>
          </ListItemButton>
        ))}
      </Box>
    </Card>
  );
}
