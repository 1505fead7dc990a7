import type { Json } from "../http/feature.js";
import type { ResourceModel } from "../model/model.js";
import { anyone } from "../model/rules.js";
import { BYTES, FLAG, INTEGER, listOf, OBJECT, objectOf, oneOf, shape, TEXT } from "../rest/openapi/json-schema.js";
import { body, inQuery, type Operations, response, tagged, use } from "../rest/openapi/operation.js";
import { archivedParameter } from "../rest/openapi/parameters.js";
import type { EXCHANGE_ENDPOINTS } from "./feature.js";
import { FORMATS, MEDIA_TYPES } from "./formats.js";

const FILES = Object.fromEntries(
  Object.values(MEDIA_TYPES).map((type) => [
    type.split(";")[0],
    { schema: type === MEDIA_TYPES.json ? listOf(OBJECT) : BYTES },
  ]),
);

const IMPORT_PARAMETERS = [
  inQuery("dryRun", "Reports the same, and writes nothing.", FLAG),
  inQuery("key", "The unique field by which rows update records; `id` by default."),
  inQuery("columns", 'JSON: `{"Cost":"price","Notes":null}` reads one column as a field, and leaves one out.'),
  inQuery("edits", 'JSON: `{"5":{"Cost":"12"},"6":null}` replaces a cell of line 5, and leaves line 6 out.'),
  inQuery(
    "links",
    'JSON: `{"Owner":{"Ada":12,"nobody":null}}` says which record a value of a relation means, or none. `"line 3"` is a row of the file with that title.',
  ),
  inQuery("decimal", "Where 1,234 could be either.", oneOf("point", "comma")),
  inQuery("dateOrder", "Where 03/04/2026 could be either.", oneOf("dmy", "mdy", "ymd")),
  inQuery("timeZone", "For times that name none; UTC by default."),
  inQuery("encoding", "For text that is neither Unicode nor Windows-1252."),
  inQuery("sheet", "The sheet of a workbook."),
  inQuery("headerRow", "The line that names the columns, or 0 for none; found by its names and width by default.", {
    ...INTEGER,
    minimum: 0,
  }),
  inQuery("separator", "`comma`, `semicolon`, `tab`, `bar` or any one character; told from the text by default."),
  inQuery("format", "Told from the content by default.", oneOf(...FORMATS)),
  inQuery("upload", "Stands for the body: a file that went through the bucket."),
];
// In words only: a second media type would change the body's type in generated clients, and break their code.
const IMPORT_BODY =
  "The file. For long parameters, send `multipart/form-data` instead, with the file as the part `file` and each parameter as a part of its name.";
const STARTED = response("The work goes on. Ask `status` how it stands.", shape({ state: TEXT, status: TEXT }));
const STATUS = objectOf(
  { state: oneOf("running", "done", "failed"), done: INTEGER, total: INTEGER, result: OBJECT, error: OBJECT },
  ["state"],
);

const WARNINGS = {
  ...listOf(objectOf({ line: INTEGER, column: TEXT, message: TEXT }, ["message"])),
  description: "What was not imported, such as the lines above the header, or could be read in another way.",
};
const IMPORTED = objectOf({ created: INTEGER, updated: INTEGER, warnings: WARNINGS }, ["created", "updated"]);
const UPLOAD = shape({ upload: TEXT, url: TEXT, method: TEXT, headers: OBJECT });
const PROBLEM = objectOf({ line: INTEGER, column: TEXT, value: TEXT, message: TEXT }, ["line", "message"]);

export const problemMembers = { problems: { ...listOf(PROBLEM), description: "What is wrong in an imported file." } };

function status({ name, pluralLabel }: ResourceModel, work: "import" | "export"): Json {
  return tagged(pluralLabel)(`${work}Status${name}`, `How an ${work} stands`, [anyone], {
    parameters: [{ ...inQuery("job", "From the answer that started it."), required: true }],
    responses: { 200: response("Its state.", STATUS) },
  });
}

function forWriters(resource: ResourceModel, verb: string, summary: string, rest: Json): Json | undefined {
  const { name, pluralLabel, access, view } = resource;
  const writers = [...new Set([...access.create, ...access.update])];
  return view ? undefined : tagged(pluralLabel)(`${verb}${name}`, summary, writers, rest);
}

export const operations: Operations<typeof EXCHANGE_ENDPOINTS> = {
  export: ({ name, pluralLabel, access, archive }) =>
    tagged(pluralLabel)(`export${name}`, `Export ${pluralLabel.toLowerCase()}`, access.read, {
      parameters: [
        inQuery("format", "csv by default.", oneOf(...FORMATS)),
        ...use("filter", "q", "sort", "fields"),
        ...archivedParameter({ archive }),
        inQuery("headings", "What heads the columns; names by default.", oneOf("names", "labels")),
        inQuery(
          "relations",
          "What stands for a related record; ids by default. A title gets the id where it is not enough.",
          oneOf("ids", "titles"),
        ),
      ],
      responses: {
        200: { description: "Every matching record.", content: FILES },
        202: STARTED,
        303: response("On Lambda: the file is in the bucket, at `Location`."),
      },
    }),
  exportStatus: (resource) => status(resource, "export"),
  import: (resource) =>
    forWriters(resource, "import", `Import ${resource.pluralLabel.toLowerCase()}, all or nothing`, {
      parameters: [...IMPORT_PARAMETERS, ...use("Idempotency-Key")],
      requestBody: { description: IMPORT_BODY, content: { "application/octet-stream": { schema: BYTES } } },
      responses: { 200: response("Imported.", IMPORTED), 202: STARTED },
    }),
  upload: (resource) =>
    forWriters(resource, "startImportUpload", "Get an address in the bucket for a large file", {
      requestBody: body(shape({ size: { ...INTEGER, minimum: 1 } })),
      responses: {
        201: response("Send the file there, then import with `upload`.", UPLOAD),
        204: response("There is no bucket. Send the file with the import."),
      },
    }),
  importStatus: (resource) => (resource.view ? undefined : status(resource, "import")),
};
