// The steps of a write that names uploads. Their code is loaded by the first such write.
import { raw, sql } from "../db/sql.js";
import type { Runtime } from "../http/runtime.js";
import { parseAddress } from "../model/fields/file-address.js";
import type { Field } from "../model/model.js";
import type { ReadyWrite } from "../records/write/plan/plan.js";
import { CURRENT, type Group, type WriteStep } from "../records/write/steps/step.js";

/** The fields to which a write gives an upload, and not null or a plain address. */
const uploadedFields = ({ values }: ReadyWrite): Field[] =>
  [...values].flatMap(([field, value]) => (field.type.upload && parseAddress(value) ? [field] : []));

const namesUploads = (group: Group): boolean => group.some((write) => uploadedFields(write).length > 0);

const covers: WriteStep["covers"] = ({ fields }, action) =>
  action !== "delete" && fields.some(({ type }) => type.upload);

export const uploadSteps = ({ storage }: Runtime): WriteStep[] => [
  {
    stage: "before",
    covers,
    async run(context, group) {
      if (namesUploads(group)) await (await import("./attach.js")).checkUploads(context, group, storage);
    },
    toSql(_context, write) {
      if (write.action === "create" && namesUploads([write])) return undefined;
      // A record that is sent back whole names the file that it has, which needs no check.
      return {
        onlyIf: (builder) =>
          uploadedFields(write).map(
            (field) =>
              sql`${raw(builder.column(CURRENT, field))} = ${builder.bind(field, write.values.get(field) ?? null)}`,
          ),
      };
    },
  },
  {
    stage: "after",
    covers,
    async run(context, group) {
      if (namesUploads(group)) await (await import("./attach.js")).addHolders(context, group);
    },
    toSql: (_context, group) => (group[0].action === "create" && namesUploads(group) ? undefined : {}),
  },
];
