// Walks on from the records that the pipeline deletes, to the rows that the database then deletes, clears, or keeps
// them for.
import { failedWith } from "../../../db/database-error.js";
import type { UndeclaredRows } from "../../../model/delete-dry-run.js";
import { grouped } from "../../../model/grouped.js";
import { LIMITS } from "../../../model/limits.js";
import { tableId, tableName } from "../../../model/table-ref.js";
import { ALWAYS, NEVER } from "../../plan/condition.js";
import { chunksOf } from "../../sql/chunks.js";
import type { Reach, Reached } from "./reach.js";
import type { KeyToFollow } from "./undeclared-keys.js";
import { type FoundRows, knowableRows, type Path, readPathEnd, type Survey } from "./undeclared-rows.js";

/** MySQL cascades 15 deep at most, and joins 61 tables. */
const LONGEST_PATH = 40;
const MOST_STATEMENTS = 200;

export interface Rows {
  readonly count: number;
  /** The same row, where the pipeline may delete it too. */
  readonly record?: Reached;
  visible: boolean;
}

/** What is deleted. */
export type Going = Reached | Rows;

export interface Reference {
  readonly key: KeyToFollow;
  readonly rows: Rows;
  readonly target: Going;
}

const isAmong = (going: ReadonlySet<Going>, rows: Rows): boolean => going.has(rows) || going.has(rows.record ?? rows);

export class DatabaseReach {
  /** Whether every row is known, and is one that the caller may know of. Hidden rows have no bearing on it. */
  counted = true;
  readonly #rows = new Map<string, Rows>();
  readonly #references = new Map<Going, Reference[]>();
  /** The rows whose own referrers have been asked for. */
  readonly #followed = new Set<Rows>();
  #room: number = LIMITS.dryRunRecords;

  constructor(
    private readonly survey: Survey,
    private readonly reach: Reach,
  ) {}

  async walk(): Promise<void> {
    const { context, keys, reached } = this.survey;
    const knowable = (key: KeyToFollow): unknown => knowableRows(context.caller, keys, key);
    const acting = keys.all.filter(({ onDelete, isLink }) => onDelete !== "refuse" && !isLink);
    this.counted = this.reach.complete && acting.every((key) => knowable(key) === ALWAYS && !key.hidesRows);
    const matters = (key: KeyToFollow): boolean =>
      key.onDelete === "refuse" || knowable(key) !== NEVER || reached.some((one) => one === key.resource);
    if (!keys.all.some(matters)) return;

    const paths = [...grouped(this.reach.records, ({ resource }) => resource)].flatMap(([root, records]) =>
      chunksOf(records.map(({ id }) => id)).flatMap((ids) =>
        keys.leftBy(root).map((key): Path => ({ root, ids, keys: [key] })),
      ),
    );
    for (const [sent, path] of paths.entries()) {
      if (sent >= MOST_STATEMENTS || this.#room < 0 || path.keys.length > LONGEST_PATH) {
        this.counted = false;
        return;
      }
      const onward = await this.#follow(path);
      paths.push(...onward.map((key) => ({ ...path, keys: [...path.keys, key] })));
    }
  }

  /** Undefined where the account may not read a table, or that takes too long. The delete may work all the same. */
  async #read(path: Path): Promise<FoundRows[] | undefined> {
    try {
      const found = await readPathEnd(this.survey, path, this.#room + 1);
      this.#room -= found.length;
      return found;
    } catch (error) {
      if (failedWith(error, "other", "timeout", "badValue", "missingTable", "missingColumn")) return undefined;
      throw error;
    }
  }

  /** Gives the keys to go on with. A path ends where it finds no new row, so a circle of keys ends too. */
  async #follow(path: Path): Promise<readonly KeyToFollow[]> {
    const [key, before] = [path.keys.at(-1) as KeyToFollow, path.keys.at(-2)];
    const found = key.onDelete && (await this.#read(path));
    if (this.#room < 0 || (!found && key.onDelete !== "refuse")) this.counted = false;
    const nameOf = ({ table }: KeyToFollow, digest: string, visible: boolean): string =>
      `${tableId(table)} ${digest} ${visible}`;
    const followed = this.#followed.size;
    for (const { parent, digest, id, visible, count } of found ?? []) {
      const target = before
        ? (this.#rows.get(nameOf(before, parent, true)) ?? this.#rows.get(nameOf(before, parent, false)))
        : this.reach.find(path.root, parent);
      if (!target) continue;
      const record = key.resource && id !== undefined ? this.reach.find(key.resource, id) : undefined;
      const rows = this.#rows.get(nameOf(key, digest, visible)) ?? { count, record, visible: false };
      this.#rows.set(nameOf(key, digest, visible), rows);
      // Rows with no rule of their own would give away the hidden record that they belong to.
      rows.visible ||= visible && (key.resource !== undefined || target.visible);
      if (!this.#references.get(target)?.push({ key, rows, target }))
        this.#references.set(target, [{ key, rows, target }]);
      if (key.onDelete === "cascade") this.#followed.add(rows);
    }
    return this.#followed.size > followed ? this.survey.keys.pointingTo(key.table) : [];
  }

  /** What refers to these records, or to the rows that the database deletes with them, and all that goes. */
  from(records: ReadonlySet<Reached>): { references: Reference[]; going: Set<Going> } {
    const [references, going] = [[] as Reference[], new Set<Going>(records)];
    for (const target of going) {
      for (const reference of this.#references.get(target) ?? []) {
        references.push(reference);
        if (reference.key.onDelete === "cascade" && !isAmong(going, reference.rows)) going.add(reference.rows);
      }
    }
    return { references, going };
  }

  /** The references by which the database refuses, once `gone` has been deleted. */
  refusing(records: ReadonlySet<Reached>, gone: ReadonlySet<Going>): Reference[] {
    const { references, going } = this.from(records);
    return references.filter(
      ({ key, rows }) => key.onDelete === "refuse" && !isAmong(going, rows) && !isAmong(gone, rows),
    );
  }

  /** The rows that the database deletes or clears by itself. */
  effectsOf(records: ReadonlySet<Reached>): UndeclaredRows[] {
    const { references, going } = this.from(records);
    const links = new Set(references.filter(({ key }) => key.isLink).map(({ rows }) => rows));
    return countRows(
      references.filter(({ key, rows }) =>
        key.onDelete === "cascade"
          ? going.has(rows) && !links.has(rows)
          : key.onDelete === "clear" && !isAmong(going, rows),
      ),
    );
  }

  /** The records that point to a row which the database deletes for good, so that they cannot come back. */
  stranded(records: ReadonlySet<Reached>): Set<Reached> {
    const { references } = this.from(records);
    return new Set(references.flatMap(({ rows, target }) => ("resource" in target ? [] : (rows.record ?? []))));
  }
}

function clearedBy({ onDelete, columns, resource }: KeyToFollow): string[] | null {
  const fieldIn = (name: string): string | undefined =>
    resource?.fields.find(({ column }) => column.toLowerCase() === name.toLowerCase())?.name;
  return onDelete === "clear" ? columns.map((name) => fieldIn(name) ?? name) : null;
}

/** By table, and by the columns that are cleared. A row counts once, however many paths lead to it. */
export function countRows(references: readonly Reference[]): UndeclaredRows[] {
  const visible = references.filter(({ rows }) => rows.visible);
  const groups = grouped(visible, ({ key }) => JSON.stringify([tableId(key.table), clearedBy(key)]));
  return [...groups.values()].map((group) => {
    const [{ key }] = group;
    const count = [...new Set(group.map(({ rows }) => rows))].reduce((sum, rows) => sum + rows.count, 0);
    const { resource, table } = key;
    return {
      resource: resource?.path ?? null,
      table: resource ? null : tableName(table),
      cleared: clearedBy(key),
      count,
    };
  });
}
