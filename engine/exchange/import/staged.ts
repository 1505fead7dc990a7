// An import on its way from a table to writes.
import type { ErrorCode } from "../../model/errors.js";
import { InvalidValue, type Value } from "../../model/field-type.js";
import { type Message, messageOf } from "../../model/message.js";
import type { ResourceModel } from "../../model/model.js";
import type { Context, RecordData } from "../../records/context.js";
import type { UniqueKey } from "../../records/plan/unique-keys.js";
import { checkHeap } from "../heap-guard.js";
import { Problems } from "../problems.js";
import { isBlank, type Row, textOf } from "../read/table.js";
import { isNumeric, marksShownIn, onlyOf } from "../values/conventions.js";
import { Ambiguous, type ValueOptions } from "../values/converter.js";
import { type Column, columnFor, isSecret } from "./columns.js";
import type { Warning } from "./imported.js";
import type { ImportOptions } from "./options.js";
import type { Prepared } from "./prepare.js";
import { dataName } from "./targets.js";

/** What an item takes before it has any data. */
const ITEM_BYTES = 128;

/** One row as a record. Among its `data`, another ImportItem stands for the id of that row's record. */
export class ImportItem {
  readonly data: RecordData = {};
  /** The id that the file gives. */
  givenId?: Value;
  /** The record's id, once it is known to exist. */
  id?: Value;
  version?: string;

  constructor(readonly row: Row) {}
}

/** One attempt at an import. A deadlock has the transaction run again, with a fresh one. */
export class StagedImport {
  readonly resource: ResourceModel;
  readonly columns: readonly Column[];
  readonly items: readonly ImportItem[];
  readonly values: ValueOptions;
  readonly links: ImportOptions["links"];
  readonly problems = new Problems();
  readonly warnings: Warning<Message>[] = [];
  readonly #ambiguous = new Set<Column>();

  constructor(
    readonly context: Context,
    { resource, options, table, columns }: Prepared,
    /** By which a row updates a record. */
    readonly key: UniqueKey,
  ) {
    this.resource = resource;
    this.columns = columns;
    this.links = options.links;
    const numeric = columns.filter(({ target }) => target?.kind === "field" && isNumeric(target.field.type.column));
    const elsewhere: ValueOptions["elsewhere"] = () =>
      onlyOf(marksShownIn(numeric.flatMap(({ position }) => table.rows.map(({ cells }) => cells[position]))));
    this.values = { ...options, prefersPoint: table.prefersPoint, elsewhere };
    // An edit can leave a row empty.
    const rows = table.rows.filter(({ line, cells }) => !options.edits.has(line) || !cells.every(isBlank));
    checkHeap(rows.length * ITEM_BYTES);
    this.items = rows.map((row) => new ImportItem(row));
  }

  /** `name` is the field at fault, if one is. */
  refuse({ row }: ImportItem, name: string | undefined, message: Message, code?: ErrorCode): void {
    if (!this.problems.hasRoomAt(row.line)) return;
    const column = name === undefined ? undefined : columnFor(this.columns, name);
    if (column && this.#ambiguous.has(column) && row.cells[column.position] !== "") return;
    const value = column && !isSecret(column) ? textOf(row.cells[column.position]) : undefined;
    this.problems.add({ line: row.line, column: column?.header ?? name, value, message }, code);
  }

  /** Refuses the item if `fill` finds its cell invalid. */
  attempt(item: ImportItem, column: Column, fill: () => void): void {
    try {
      fill();
    } catch (error) {
      if (!(error instanceof InvalidValue)) throw error;
      this.refuse(item, column.target && dataName(column.target), messageOf(error));
      if (error instanceof Ambiguous) this.#ambiguous.add(column);
    }
  }
}
