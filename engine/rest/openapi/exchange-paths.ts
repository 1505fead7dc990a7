// Import and export.
import { FORMATS, MEDIA_TYPES } from "../../exchange/formats.js";
import type { ResourceModel } from "../../model/model.js";
import { anyone } from "../../model/rules.js";
import { use } from "./resource-paths.js";
import {
  accessOf,
  answer,
  FLAG,
  inQuery,
  type Json,
  listOf,
  OBJECT,
  objectOf,
  oneOf,
  PROBLEM_ANSWERS,
  requestBody,
  TEXT,
  whole,
} from "./shapes.js";

const COUNT = { type: "integer" };
const BYTES = { schema: { ...TEXT, format: "binary" } };
const FILES = Object.fromEntries(
  Object.values(MEDIA_TYPES).map((type) => [
    type.split(";")[0],
    type === MEDIA_TYPES.json ? { schema: listOf(OBJECT) } : BYTES,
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
    ...COUNT,
    minimum: 0,
  }),
  inQuery("separator", "`comma`, `semicolon`, `tab`, `bar` or any one character; told from the text by default."),
  inQuery("format", "Told from the content by default.", oneOf(...FORMATS)),
  inQuery("upload", "Stands for the body: a file that went through the bucket."),
];
// In words only: a second media type would change the body's type in generated clients, and break their code.
const IMPORT_BODY =
  "The file. For long parameters, send `multipart/form-data` instead, with the file as the part `file` and each parameter as a part of its name.";
const STARTED = answer("The work goes on. Ask `status` how it stands.", whole({ state: TEXT, status: TEXT }));
const STATUS = objectOf(
  { state: oneOf("running", "done", "failed"), done: COUNT, total: COUNT, result: OBJECT, error: OBJECT },
  ["state"],
);

const WARNINGS = {
  ...listOf(objectOf({ line: COUNT, column: TEXT, message: TEXT }, ["message"])),
  description: "What was not imported, such as the lines above the header, or could be read in another way.",
};

export const FILE_PROBLEMS = {
  ...listOf(objectOf({ line: COUNT, column: TEXT, value: TEXT, message: TEXT }, ["line", "message"])),
  description: "What is wrong in an imported file.",
};

export function exchangePaths({ name, path, pluralLabel, access, view }: ResourceModel): Json {
  const common = (verb: string, summary: string): Json => ({
    operationId: `${verb}${name}`,
    summary,
    tags: [pluralLabel],
  });
  const status = (work: string): Json => ({
    get: {
      ...common(`${work}Status`, `How an ${work} stands`),
      ...accessOf([anyone]),
      parameters: [{ ...inQuery("job", "From the answer that started it."), required: true }],
      responses: { 200: answer("Its state.", STATUS), ...PROBLEM_ANSWERS },
    },
  });
  const writers = accessOf([...new Set([...access.create, ...access.update])]);
  const exporting = {
    [`/${path}/export`]: {
      get: {
        ...common("export", `Export ${pluralLabel.toLowerCase()}`),
        ...accessOf(access.read),
        parameters: [
          inQuery("format", "csv by default.", oneOf(...FORMATS)),
          ...use("filter", "q", "sort", "fields"),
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
          303: answer("On Lambda: the file is in the bucket, at `Location`."),
          ...PROBLEM_ANSWERS,
        },
      },
    },
    [`/${path}/export/status`]: status("export"),
  };
  if (view) return exporting;
  return {
    ...exporting,
    [`/${path}/import`]: {
      post: {
        ...common("import", `Import ${pluralLabel.toLowerCase()}, all or nothing`),
        ...writers,
        parameters: [...IMPORT_PARAMETERS, ...use("Idempotency-Key")],
        requestBody: { description: IMPORT_BODY, content: { "application/octet-stream": BYTES } },
        responses: {
          200: answer(
            "Imported.",
            objectOf({ created: COUNT, updated: COUNT, warnings: WARNINGS }, ["created", "updated"]),
          ),
          202: STARTED,
          ...PROBLEM_ANSWERS,
        },
      },
    },
    [`/${path}/import/uploads`]: {
      post: {
        ...common("startImportUpload", "Get an address in the bucket for a large file"),
        ...writers,
        requestBody: requestBody(whole({ size: { ...COUNT, minimum: 1 } })),
        responses: {
          201: answer(
            "Send the file there, then import with `upload`.",
            whole({ upload: TEXT, url: TEXT, method: TEXT, headers: OBJECT }),
          ),
          204: answer("There is no bucket. Send the file with the import."),
          ...PROBLEM_ANSWERS,
        },
      },
    },
    [`/${path}/import/status`]: status("import"),
  };
}
