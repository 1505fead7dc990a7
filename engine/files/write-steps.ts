// The steps of a write that names uploads. Their code is loaded by the first such write.
import { raw, type Sql, sql, type SqlText } from "../db/sql.js";
import type { Runtime } from "../http/runtime.js";
import { addressesIn, addressOf, type FileAddress } from "../model/fields/file-address.js";
import type { Field } from "../model/model.js";
import type { SqlBuilder } from "../records/sql/builder.js";
import { CURRENT, type Group, type WriteStep } from "../records/write/steps/step.js";
import { attachmentsOf } from "./attachments.js";

/** The field of the record at `alias` holds these files: one, or in a list any number. */
export function holdsAll(builder: SqlBuilder, alias: SqlText, field: Field, files: readonly FileAddress[]): Sql {
  const { type } = field;
  const [column, addresses] = [builder.column(alias, field), files.map(addressOf)];
  if (type.element) return builder.dialect.has(column, type.toStored(addresses), type.column);
  return sql`${raw(column)} = ${builder.bind(field, addresses[0] ?? null)}`;
}

const namesUploads = (group: Group): boolean => group.some((write) => attachmentsOf(write).length > 0);

const covers: WriteStep["covers"] = ({ fields }, action) =>
  action !== "delete" && fields.some(({ type }) => type.upload);

export const uploadSteps = ({ storage }: Runtime): WriteStep[] => [
  {
    stage: "before",
    covers,
    async run(context, group) {
      if (namesUploads(group)) await (await import("./attach.js")).checkUploads(context, group, storage);
    },
    async checkInput(context, values) {
      const named = [...values].flatMap(([field, value]) => {
        const rules = field.type.upload;
        return rules ? addressesIn(value).map((address) => ({ field, address, rules })) : [];
      });
      if (named.length > 0) await (await import("./check-input.js")).checkInputUploads(context, named, storage);
    },
    toSql(_context, write) {
      if (write.action === "create" && namesUploads([write])) return undefined;
      // A record that is sent back whole, or a list in another order, names files that it has, which need no check.
      return {
        onlyIf: (builder) =>
          [...write.values].map(([field, value]) => {
            const files = field.type.upload ? addressesIn(value) : [];
            return files.length > 0 ? holdsAll(builder, CURRENT, field, files) : undefined;
          }),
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
