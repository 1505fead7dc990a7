// What a list is grouped by. The address spells it as the API's `by` does: `status`, `order.placedAt:month`.
import { LIMITS } from "../../../engine/model/limits.js";
import type { RelationMeta, ResourceMeta } from "../../../engine/model/meta.js";
import { type Period, PERIODS } from "../../../engine/model/periods.js";
import { dimensionsOf } from "../../model/measures.js";
import { type Member, membersOf } from "../../model/members.js";
import { inSentence } from "../../model/wording.js";
import { sortKeyOf } from "../columns.js";

/** A resource as it is reached from the list's own: through no relation, or through one or two. */
export interface Place {
  readonly through: readonly RelationMeta[];
  readonly resource: ResourceMeta;
}

export interface Grouping extends Place {
  readonly member: Member;
  readonly period?: Period;
}

/** A preview may show less through a relation than the target's own list does. */
const isShown = ({ through }: Place, name: string): boolean => through.at(-1)?.readable?.includes(name) ?? true;

export function membersAt(place: Place): Member[] {
  return membersOf(place.resource)
    .filter(({ name }) => isShown(place, name))
    .map(({ link, ...member }) => ({ ...member, link: link && isShown(place, link.name) ? link : undefined }));
}

/** The members that can be chosen there, with or without a period. */
export function choicesAt(place: Place): Member[] {
  const repeating = new Set(dimensionsOf(place.resource).map(({ name }) => name));
  return membersAt(place).filter(({ name, periods }) => periods ?? repeating.has(name));
}

export function placesBeyond(place: Place, resources: readonly ResourceMeta[]): Place[] {
  if (place.through.length === LIMITS.sortDepth) return [];
  return membersAt(place).flatMap(({ link }) => {
    const resource =
      link?.kind === "belongsTo" && resources.find(({ path, can }) => path === link.resource && can.read);
    return resource ? { through: [...place.through, link], resource } : [];
  });
}

export function placeAt(
  start: ResourceMeta,
  names: readonly string[],
  resources: readonly ResourceMeta[],
): Place | undefined {
  return names.reduce<Place | undefined>(
    (place, name) => place && placesBeyond(place, resources).find(({ through }) => through.at(-1)?.name === name),
    { through: [], resource: start },
  );
}

/** Undefined where the address names something that is gone, or closed to this user. */
export function readGrouping(start: ResourceMeta, resources: readonly ResourceMeta[], text = ""): Grouping | undefined {
  const [path = "", periodName] = text.split(":");
  const names = path.split(".");
  const place = placeAt(start, names.slice(0, -1), resources);
  const member = place && choicesAt(place).find(({ name }) => name === names.at(-1));
  if (!member) return undefined;
  const period = PERIODS.find((name) => name === periodName && member.periods);
  return period === periodName ? { ...place, member, period } : undefined;
}

const below = ({ through }: Place, name: string): string => [...through.map((link) => link.name), name].join(".");

export const pathOf = (grouping: Grouping): string => below(grouping, grouping.member.name);
export const spelled = (grouping: Grouping): string =>
  pathOf(grouping) + (grouping.period ? `:${grouping.period}` : "");

/** "Customer › Country". */
export const labelOf = ({ through, member }: Grouping): string =>
  [...through, member].map(({ label }) => label).join(" › ");

/** "customer › country". */
export const wordsOf = (grouping: Grouping): string => labelOf(grouping).split(" › ").map(inSentence).join(" › ");

/** The keys that keep a group's rows together. Two related records may share a title, so their id follows it. */
export function sortKeysOf(grouping: Grouping, resources: readonly ResourceMeta[]): string[] {
  const byTitle = grouping.through.length < LIMITS.sortDepth && sortKeyOf(grouping.member, resources);
  return [byTitle ? below(grouping, byTitle) : pathOf(grouping), pathOf(grouping)];
}

/** The `fields` that bring each row's value, and its title where that is a record. */
export function fieldsOf(grouping: Grouping): string[] {
  const { name, link } = grouping.member;
  const titles = link?.title.length ? ["id", ...link.title].map((title) => `${link.name}.${title}`) : [];
  // A relation with none of its own fields named would bring them all.
  const ids = grouping.through.map((_, last) =>
    below({ ...grouping, through: grouping.through.slice(0, last + 1) }, "id"),
  );
  return [...ids, ...[name, ...titles].map((field) => below(grouping, field))];
}
