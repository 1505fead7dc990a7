// Fills the relations, from columns of ids, unique values or titles.
import type { Value } from "../../model/field-type.js";
import { labelOf, type Message, msg, sentences } from "../../model/message.js";
import type { Field, Relation } from "../../model/model.js";
import { parseIfJson } from "../../model/parse-if-json.js";
import { quote } from "../../model/suggest.js";
import { linkableScope, linkDenied, scopeForWriter } from "../../records/plan/access.js";
import { idAnd } from "../../records/plan/selection.js";
import { readByIds, RecordsById } from "../../records/read-by-ids.js";
import { inTurns } from "../in-turns.js";
import { type Cell, isBlank, textOf } from "../read/table.js";
import { withId } from "../titles.js";
import type { Column } from "./columns.js";
import type { StagedImport, ImportItem } from "./staged.js";
import { findByKey, findByTitle, type Found, type Part, type Search, Unmatched, withLine } from "./find-links.js";
import { expectedUpdates } from "./match.js";
import { dataName, type LinkTarget, titleName } from "./targets.js";

type LinkColumn = Column & { readonly target: LinkTarget };

/** A search by title goes through the whole table, so one search shows whether more are worth it. */
const TITLES_TRIED = 1_000;

function listIn(cell: Part): unknown {
  if (typeof cell === "object") return cell.kind === "value" ? cell.value : undefined;
  return cell.startsWith("[") ? parseIfJson(cell) : undefined;
}

/** The placeholder that a tree's roots have for a parent, as an id or as an export's title for it. */
function isRootParent(relation: Relation, cell: Cell): boolean {
  const { tree, key } = relation.source;
  if (relation !== tree?.parent || tree.rootParent === undefined) return false;
  return textOf(cell).replace(/^#/, "") === key.toText(tree.rootParent);
}

function partsOf({ relation }: LinkTarget, cell: Cell): Part[] {
  if (cell === undefined || isBlank(cell)) return [];
  if (relation.kind === "belongsTo") return isRootParent(relation, cell) ? [] : [cell];
  const list = listIn(cell);
  if (Array.isArray(list)) return list.map((value: unknown) => ({ kind: "value", value }));
  if (typeof cell === "object" && cell.kind !== "value") return [cell];
  const text = textOf(cell);
  const separator = /[;|\n]/.test(text) ? /[;|\n]/ : ",";
  return text.split(separator).flatMap((part) => part.trim() || []);
}

const countMissing = (found: Found): number =>
  [...found.values()].filter((id) => id instanceof Unmatched && !id.candidates).length;

/** A column that is named after the relation alone holds whatever finds the most of its values. A key wins a tie. */
async function findAll(
  search: Search,
  staged: StagedImport,
  column: LinkColumn,
  parts: Part[],
): Promise<Found | undefined> {
  const { target, header } = column;
  const tries: { key: Field; found: Found; missing: number }[] = [];
  for (const key of target.keys) {
    const found = await findByKey(search, key, parts);
    tries.push({ key, found, missing: countMissing(found) });
  }
  const [best, next] = tries.toSorted((a, b) => a.missing - b.missing);
  if (!best) return findByTitle(search, parts);
  if (next?.missing === 0 && [...best.found].some(([text, id]) => next.found.get(text) !== id)) {
    const nameOf = ({ name }: Field): string => (name === "id" ? dataName(target) : `${target.relation.name}.${name}`);
    const message = msg`column.eitherKey: May hold the ${{ first: best.key.name }} or the ${{ second: next.key.name }}. Call the column ${{ firstColumn: nameOf(best.key) }} or ${{ secondColumn: nameOf(next.key) }}.`;
    staged.refuse(staged.items[0] as ImportItem, dataName(target), message);
    return undefined;
  }
  if (!target.takesTitles) return best.found;

  const titled = await findByTitle(search, parts.slice(0, TITLES_TRIED));
  if (best.missing > 0 && (best.missing === parts.length || countMissing(titled) < titled.size)) {
    for (const [text, id] of await findByTitle(search, parts.slice(TITLES_TRIED))) titled.set(text, id);
    if (best.missing === parts.length || countMissing(titled) < best.missing) return titled;
  }
  const [doubtful] = [...titled].find(([text, id]) => !(id instanceof Unmatched) && id !== best.found.get(text)) ?? [];
  if (doubtful !== undefined && countMissing(titled) <= best.missing) {
    const [column, field, value] = [quote(header), labelOf(best.key), quote(doubtful)];
    const message = msg`column.keyOrTitle: The column ${{ column }} is read by ${{ field }}, though ${{ value }} is another record's title. For titles, map it to ${{ name: titleName(target.relation) }}.`;
    staged.warnings.push({ column: header, message });
  }
  return best.found;
}

/** An export gives the id of a record that its reader may not see. To keep that link, they need not see it. */
async function withoutKeptLinks(staged: StagedImport, column: LinkColumn): Promise<readonly ImportItem[]> {
  const { context, resource, items } = staged;
  const { relation, keys, takesTitles } = column.target;
  const own = scopeForWriter(context.caller, resource);
  if (relation.kind !== "belongsTo" || !own.canRead(relation.field)) return items;
  const ids = items.flatMap(({ givenId }) => (givenId === undefined ? [] : [givenId]));
  const stored = new RecordsById(await readByIds(context, idAnd(resource, [relation.field]), ids, { rows: own.rows }));
  const mark = takesTitles ? "#" : relation.target.key.has(keys[0]) ? "" : undefined;
  return items.filter((item) => {
    const id = (item.givenId === undefined ? null : (stored.get(item.givenId)?.[relation.field.name] ?? null)) as
      string | number | null;
    return id === null || mark === undefined || textOf(item.row.cells[column.position]) !== `${mark}${id}`;
  });
}

/** The caller's own choices replace what was found. */
async function applyChoices(search: Search, found: Found, chosen: ReadonlyMap<string, string>): Promise<void> {
  const ids = await findByKey({ ...search, items: [] }, search.scope.resource.key.idField, [...chosen.values()]);
  const asRow = (text: string): string | undefined => {
    const [, line] = /^line (\d+)$/.exec(chosen.get(text.trim()) ?? "") ?? [];
    return line && withLine(text.trim(), line);
  };
  const named = [...found.keys()].flatMap((text) => asRow(text) ?? []);
  const rows = named.length > 0 && search.items.length > 0 ? await findByTitle(search, named) : undefined;
  const label = labelOf(search.scope.resource);
  const gone = new Unmatched((value) => msg`link.gone: There is no such ${{ label }} as was chosen for ${{ value }}.`);
  for (const text of found.keys()) {
    const choice = chosen.get(text.trim());
    if (choice === undefined) continue;
    const byId = ids.get(choice);
    const id = byId instanceof Unmatched ? (rows?.get(asRow(text) ?? "") ?? byId) : byId;
    if (id !== undefined) found.set(text, id instanceof Unmatched ? gone : id);
  }
}

function describeUnmatched({ reason, candidates = [] }: Unmatched, text: string): Message {
  const stored = candidates.find(({ line }) => line === undefined);
  const row = candidates.find(({ line }) => line !== undefined);
  const byId = stored && msg`link.byId: the id, as in ${{ example: quote(withId(stored.title, stored.id)) }}`;
  const example = row?.line ? quote(withLine(row.title, row.line)) : undefined;
  const byLine = example && msg`link.byLine: the line of a row of this file, as in ${{ example }}`;
  const way = byId && byLine ? msg`list.orClause: ${{ first: byId }}, or ${{ second: byLine }}` : byId || byLine;
  return way ? sentences(reason(quote(text)), msg`link.add: Add ${{ way }}.`) : reason(quote(text));
}

/** Where the column is part of the key, the stored records that it names show which rows are updates. */
async function updatesFor(search: Search, staged: StagedImport, column: LinkColumn): Promise<Search["updates"]> {
  const { target, position, header } = column;
  const name = dataName(target);
  if (!staged.key.some((field) => field.name === name)) return expectedUpdates(staged);
  const stored = { ...search, items: [] };
  const textIn = ({ row }: ImportItem): string => textOf(row.cells[position]);
  const found = await findByTitle(stored, [...new Set(staged.items.map(textIn))]);
  await applyChoices(stored, found, staged.links.get(header) ?? new Map());
  for (const item of staged.items) {
    const id = found.get(textIn(item));
    if (!(id instanceof Unmatched)) item.data[name] = id;
  }
  const updates = await expectedUpdates(staged);
  for (const { data } of staged.items) delete data[name];
  return updates;
}

async function fillLink(staged: StagedImport, column: LinkColumn): Promise<void> {
  const { context } = staged;
  const { target, position, header } = column;
  const { relation } = target;
  const scope = linkableScope(context.caller, relation);
  const seesAll = scope !== undefined && !scope.rows;
  const updatesById = staged.resource.key.is(staged.key);
  let items = seesAll || !updatesById ? staged.items : await withoutKeptLinks(staged, column);
  const distinct = new Map<string, Part>();
  await inTurns(items, ({ row }) => {
    for (const part of partsOf(target, row.cells[position])) distinct.set(textOf(part), part);
  });
  let found: Found | undefined = new Map();
  if (distinct.size > 0) {
    if (!scope) throw linkDenied(context.caller, relation.target);
    const isOwn = relation.target === staged.resource;
    let search: Search = { context, scope, values: staged.values, items: isOwn ? staged.items : [] };
    if (isOwn && target.takesTitles) search = { ...search, updates: await updatesFor(search, staged, column) };
    found = await findAll(search, staged, column, [...distinct.values()]);
    const chosen = staged.links.get(header);
    if (found && chosen) await applyChoices(search, found, chosen);
  }
  // A reference to a record that is gone may be the row's own.
  if (seesAll && updatesById && [...(found?.values() ?? [])].some((id) => id instanceof Unmatched))
    items = await withoutKeptLinks(staged, column);
  const name = dataName(target);
  await inTurns(found ? items : [], (item) => {
    const cell = item.row.cells[position];
    if (cell === undefined) return;
    const ids: (Value | ImportItem)[] = [];
    let isMatched = true;
    for (const text of partsOf(target, cell).map(textOf)) {
      const id = found?.get(text) ?? null;
      if (id instanceof Unmatched) {
        staged.refuse(item, name, describeUnmatched(id, text));
        staged.problems.noteUnmatched(header, text.trim(), id.candidates);
        isMatched = false;
      } else if (id !== null) ids.push(id);
    }
    if (isMatched) item.data[name] = relation.kind === "belongsTo" ? (ids[0] ?? null) : ids;
  });
}

export async function fillLinks(staged: StagedImport): Promise<void> {
  const columns = staged.columns.filter((column): column is LinkColumn => column.target?.kind === "link");
  // A link within the resource needs to know which rows are updates, so the key's other parts come first.
  const turnOf = ({ target }: LinkColumn): number =>
    target.relation.target !== staged.resource ? 0 : staged.key.some(({ name }) => name === dataName(target)) ? 1 : 2;
  for (const column of columns.toSorted((a, b) => turnOf(a) - turnOf(b))) await fillLink(staged, column);
}
