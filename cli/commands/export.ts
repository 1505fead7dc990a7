import { createWriteStream } from "node:fs";
import { rename, rm, stat } from "node:fs/promises";
import { extname } from "node:path";
import { pipeline } from "node:stream/promises";
import type { Command } from "commander";
import { formatNamed } from "../../engine/exchange/formats.js";
import { parseJson } from "../../engine/http/body.js";
import { SetupError } from "../../engine/model/errors.js";
import { verbatim } from "../../engine/model/message.js";
import { countRecords } from "../../engine/records/list.js";
import { readArchived } from "../../engine/rest/query.js";
import { withResource } from "../with-resource.js";

type Options = Partial<
  Record<"output" | "format" | "filter" | "archived" | "search" | "sort" | "fields" | "headings" | "relations", string>
>;

const namesIn = (text: string | undefined): string[] | undefined => text?.split(",").map((name) => name.trim());

/** An earlier file stays as it is until the new one is whole. A device or a pipe is written as it stands. */
async function save(pieces: AsyncIterable<Uint8Array>, path: string): Promise<void> {
  const isSpecial = (await stat(path).catch(() => undefined))?.isFile() === false;
  const partial = isSpecial ? path : `${path}.${process.pid}.part`;
  try {
    await pipeline(pieces, createWriteStream(partial));
    if (!isSpecial) await rename(partial, path);
  } catch (error) {
    if (!isSpecial) await rm(partial, { force: true });
    const { code, syscall } = error as NodeJS.ErrnoException;
    throw syscall ? new SetupError(`${path} cannot be written (${code}).`) : error;
  }
}

async function print(pieces: AsyncIterable<Uint8Array>): Promise<void> {
  await pipeline(pieces, process.stdout, { end: false }).catch((error: NodeJS.ErrnoException) => {
    // A reader such as `head` has had enough.
    if (error.code !== "EPIPE") throw error;
  });
}

async function exportRecords(name: string, options: Options, command: Command): Promise<void> {
  const [{ readFormat }, { exportFile, readStyle }, { progressBar }] = await Promise.all([
    import("../../engine/exchange/import/options.js"),
    import("../../engine/exchange/export/export-file.js"),
    import("../progress-bar.js"),
  ]);
  const { output, filter } = options;
  const format = readFormat(options.format ?? formatNamed(extname(output ?? "").slice(1)) ?? "csv");
  const toTerminal = output === undefined && process.stdout.isTTY;
  if (toTerminal && format === "xlsx") throw new SetupError("A workbook is no text. Name a file with --output.");
  const request = {
    format,
    filter: filter === undefined ? undefined : parseJson(filter, verbatim("The filter")),
    archived: readArchived(options.archived),
    q: options.search,
    sort: namesIn(options.sort),
    fields: namesIn(options.fields),
    ...readStyle(options),
  };
  await withResource(command, name, async (context, resource) => {
    const bar = progressBar("Exporting");
    const total = process.stderr.isTTY && !toTerminal ? await countRecords(context, resource, request) : undefined;
    let rows = 0;
    const pieces = await exportFile(context, resource, request, (done) => {
      rows = done;
      if (total !== undefined) bar.show(done, total);
    });
    await (output === undefined ? print(pieces) : save(pieces, output)).finally(bar.stop);
    if (output !== undefined) console.error(`Wrote ${rows} ${resource.pluralLabel.toLowerCase()} to ${output}.`);
  });
}

export function addExportCommand(program: Command): void {
  program
    .command("export")
    .description("write a resource's records as CSV, TSV, xlsx, JSON or JSON Lines")
    .argument("<resource>", "such as items")
    .option("-o, --output <file>", "standard output by default")
    .option("--format <name>", "csv, tsv, xlsx, json or jsonl; by the file's extension, or else csv")
    .option("--filter <json>", `such as '{"qty":{"gte":500}}'`)
    .option("--archived <which>", "true for the archived records, or all; the active ones by default")
    .option("--tenant <id>", "only the records of this tenant")
    .option("--search <text>", "only the records that this search finds")
    .option("--sort <fields>", "such as -price,name")
    .option("--fields <names>", "these columns, in this order")
    .option("--headings <kind>", "names or labels; names by default")
    .option("--relations <kind>", "ids or titles; ids by default")
    .action(exportRecords);
}
