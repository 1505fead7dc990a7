// An import's file and options. The options come in the URL, or as parts of a multipart body, where they can be long.
import { joinQueries, toQueryString } from "../../http/body-query.js";
import { decodeText, mediaType, parseJson } from "../../http/body.js";
import type { HttpRequest } from "../../http/messages.js";
import { MULTIPART, partsOf } from "../../http/multipart.js";
import { ApiError } from "../../model/errors.js";
import { LIMITS } from "../../model/limits.js";
import { apiError, badRequest, msg } from "../../model/message.js";
import { readQuery } from "../../rest/query.js";
import { type ImportRequest, TEXT_OPTIONS } from "../import/options.js";
import { fileTooLarge, megabytes } from "../limits.js";
import { isZip } from "../read/read-table.js";

const BYTES = "application/octet-stream";
const PARAMETERS = [...TEXT_OPTIONS, "dryRun", "columns", "edits", "links", "upload"];
// Well over one of each, so that a wrong or repeated name is refused as such.
const MOST_PARTS = 50;
const FRAMING_BYTES = 64 * 1024;

interface SentImport {
  readonly request: ImportRequest;
  /** Stands for a file that went through the bucket. */
  readonly upload?: string;
  readonly readFile: () => Promise<Uint8Array>;
}

function readParameters(queryString: string): Omit<SentImport, "readFile"> {
  const query = readQuery(queryString, PARAMETERS);
  const objectIn = (name: string): unknown =>
    parseJson(query.text(name) ?? "{}", msg`source.parameter: The parameter ${{ name }}`);
  const texts = Object.fromEntries(TEXT_OPTIONS.map((name) => [name, query.text(name) || undefined]));
  const request = { ...texts, dryRun: query.flag("dryRun"), columns: objectIn("columns"), edits: objectIn("edits") };
  // Absent unless given, so that a repeat is the same request to an earlier release.
  const links = query.text("links") ? objectIn("links") : undefined;
  return { request: { ...request, links }, upload: query.text("upload") };
}

function readBytes(request: HttpRequest, fileBytes: number, besides = 0): Promise<Uint8Array> {
  return request.body(fileBytes + besides).catch((error: unknown) => {
    throw error instanceof ApiError && error.code === "TOO_LARGE" ? fileTooLarge(fileBytes) : error;
  });
}

async function readBareFile(request: HttpRequest, fileBytes: number): Promise<Uint8Array> {
  const file = await readBytes(request, fileBytes);
  // The gateway takes a body of a text type for UTF-8, and replaces every byte that is not.
  if (request.cameAsText && mediaType(request) !== BYTES && !isZip(file) && Buffer.from(file).includes("\uFFFD")) {
    const message = msg`import.lostCharacters: Some characters were lost on the way. Send the file as ${{ type: BYTES }}.`;
    throw apiError("UNSUPPORTED_MEDIA_TYPE", message);
  }
  return file;
}

async function readMultipart(request: HttpRequest, fileBytes: number): Promise<SentImport> {
  const parts = partsOf(request, await readBytes(request, fileBytes, LIMITS.queryBytes + FRAMING_BYTES), MOST_PARTS);
  const [file, second] = parts.filter(({ name }) => name === "file");
  const options = parts.filter(({ name }) => name !== "file");
  const hasUpload = options.some(({ name }) => name === "upload") || new URLSearchParams(request.query).has("upload");
  if (second || Boolean(file) === hasUpload) {
    const message = msg`import.badParts: Send one part named "file", as curl -F file=@stock.csv does, or else one named "upload".`;
    throw badRequest("file", message);
  }
  if (file && file.bytes.length > fileBytes) throw fileTooLarge(fileBytes);
  if (file && request.cameAsText && Buffer.from(file.bytes).includes("\uFFFD")) {
    const message = msg`import.gatewayLostCharacters: Some characters were lost on the way. Make ${{ type: MULTIPART }} one of the gateway's binary media types.`;
    throw apiError("UNSUPPORTED_MEDIA_TYPE", message);
  }
  if (options.reduce((sum, { bytes }) => sum + bytes.length, 0) > LIMITS.queryBytes) {
    const limit = megabytes(LIMITS.queryBytes);
    const message = msg`import.optionsTooLarge: The options are larger than the limit of ${{ limit }}. Make the changes in the file.`;
    throw apiError("TOO_LARGE", message);
  }
  const query = toQueryString(
    options.map(({ name, bytes }) => [name, decodeText(bytes, msg`source.part: The part ${{ name }}`)]),
  );
  return {
    ...readParameters(joinQueries(request.query, query)),
    readFile: () => Promise.resolve(file?.bytes ?? new Uint8Array()),
  };
}

export async function readImport(request: HttpRequest, fileBytes: number): Promise<SentImport> {
  if (mediaType(request) === MULTIPART) return readMultipart(request, fileBytes);
  return { ...readParameters(request.query), readFile: () => readBareFile(request, fileBytes) };
}
