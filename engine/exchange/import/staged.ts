// An import on its way from a table to writes.
import type { ErrorCode } from "../../model/errors.js";
import { InvalidValue, type Value } from "../../model/field-type.js";
import { type Message, messageOf } from "../../model/message.js";
import type { ResourceModel } from "../../model/model.js";
import type { RecordData } from "../../records/context.js";
import type { Problems } from "../problems.js";
import { type Row, textOf } from "../read/table.js";
import { Ambiguous, type ValueOptions } from "../values/converter.js";
import type { Column } from "./columns.js";
import type { Warning } from "./imported.js";
import { dataName } from "./targets.js";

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

export class StagedImport {
  readonly warnings: Warning<Message>[] = [];
  readonly #ambiguous = new Set<Column>();

  constructor(
    readonly resource: ResourceModel,
    readonly columns: readonly Column[],
    readonly items: readonly ImportItem[],
    readonly values: ValueOptions,
    readonly problems: Problems,
  ) {}

  columnFor(name: string): Column | undefined {
    return this.columns.find(({ target }) => target && dataName(target) === name);
  }

  /** `name` is the field at fault, if one is. */
  refuse({ row }: ImportItem, name: string | undefined, message: Message, code?: ErrorCode): void {
    if (!this.problems.hasRoomAt(row.line)) return;
    const column = name === undefined ? undefined : this.columnFor(name);
    if (column && this.#ambiguous.has(column) && row.cells[column.position] !== "") return;
    const isSecret = column?.target?.kind === "field" && column.target.field.type.secret;
    const value = column && !isSecret ? textOf(row.cells[column.position]) : undefined;
    this.problems.add({ line: row.line, column: column?.header ?? name, value, message }, code);
  }

  /** Gives undefined for a value that `read` refuses. */
  attempt<T>(item: ImportItem, column: Column, read: () => T): T | undefined {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof InvalidValue)) throw error;
      this.refuse(item, column.target && dataName(column.target), messageOf(error));
      if (error instanceof Ambiguous) this.#ambiguous.add(column);
      return undefined;
    }
  }
}
