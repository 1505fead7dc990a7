import { useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { ARCHIVED } from "../../engine/model/archive.js";
import type { ResourceMeta } from "../../engine/model/meta.js";
import { HAS_CHILDREN } from "../../engine/model/tree.js";
import type { Filter } from "../api/data-provider.js";
import type { Row } from "../model/row.js";
import { offeredIn, titleSortOf } from "../widgets/parts/find-matches.js";
import { idInDraft } from "../widgets/parts/id-list.js";
import { MORE } from "../widgets/parts/record-picker.js";
import { splitDraft } from "../widgets/parts/unread.js";
import { type Matches, useMatches } from "../widgets/parts/use-matches.js";
import type { InputProps } from "../widgets/widget.js";
import { pathFields, rootFields } from "./slots.js";
import { useAncestors } from "./use-ancestors.js";
import { type Line, readLevel, useLevels } from "./use-levels.js";

const LEVEL_SIZE = 100;

interface TreeOptions {
  readonly matches: Matches;
  /** By the option's id. Empty while a search is shown. */
  readonly lines: ReadonlyMap<string, Line>;
  readonly toggle: (id: string, isOpen: boolean) => void;
}

/** A record cannot be its own parent, nor can one that is below it. */
function offeredAsParent({ member, row }: InputProps, target: ResourceMeta): Filter | undefined {
  const isOwnParent = row && member.resource === target.path && member.name === target.tree?.field;
  return isOwnParent ? { not: { id: { within: row.id } } } : undefined;
}

const optionOf = ({ row, parent }: Line): Row => row ?? { id: MORE + parent.id };

/** The tree, open down to the chosen record. Once something is typed, its matches with their paths. */
export function useTreeOptions(input: InputProps, target: ResourceMeta, isListed: boolean): TreeOptions {
  const { read, unread = "" } = splitDraft(input.draft);
  const isSearch = unread.trim() !== "";
  const filter = { ...offeredIn(input.member.link, target), ...offeredAsParent(input, target) };
  const found = useMatches(target, unread, isListed && isSearch, filter, pathFields(target));

  const isBrowsed = isListed && !isSearch;
  // An archived record has no place in the tree, where its children are roots. A search can find it.
  const { [ARCHIVED]: _, ...active }: Filter = filter;
  const request = {
    resource: target,
    fields: [...new Set(["id", ...target.title, HAS_CHILDREN])],
    sort: titleSortOf(target),
    filter: active,
  };
  const { data, error, isPending } = useQuery({
    queryKey: [target.path, "roots", request.fields, active],
    queryFn: ({ signal }) =>
      readLevel({ ...request, fields: [...request.fields, ...rootFields(target)] }, undefined, LEVEL_SIZE, signal),
    enabled: isBrowsed,
  });
  const chosen = isBrowsed && read !== "" && input.member.widget !== "references" ? idInDraft(read) : undefined;
  const aboveChosen = new Set(useAncestors(target, chosen).map(({ id }) => String(id)));
  const [toggled, setToggled] = useState<ReadonlyMap<string, boolean>>(new Map());
  const countOf = (id: Row["id"]): number =>
    (toggled.get(String(id)) ?? aboveChosen.has(String(id))) ? LEVEL_SIZE : 0;
  const lines = useLevels(request, (isBrowsed && data?.rows) || [], countOf);

  return {
    matches: isSearch
      ? found
      : { rows: lines.map(optionOf), hasMore: data?.hasMore ?? false, pending: isPending, error },
    lines: new Map(lines.map((line) => [String(optionOf(line).id), line])),
    toggle: (id, isOpen) => setToggled(new Map(toggled).set(id, isOpen)),
  };
}
