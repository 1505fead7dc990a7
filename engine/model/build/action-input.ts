// An action's form: field types as in a class, and belongs-to relations that pick a record.
import { sentenceCase } from "change-case";
import { declaredBy, type Declared } from "../declarations/registry.js";
import type { BelongsToRelation, Field, ResourceModel } from "../model.js";
import { type InputField, inputFieldOf } from "./input-fields.js";
import { ANY, FLAG, soundOptions, TEXT } from "./shapes.js";
import type { Build, Mutable } from "./unfinished.js";

const FIX = "Call one, like Text() or Integer(), or pick a record with BelongsTo(() => Person).";
const PICK_OPTIONS = { optional: FLAG, label: TEXT, description: ANY, allowArchived: FLAG };

/** It has no column, but is a field to whatever checks or describes one. */
function asField({ table }: ResourceModel, input: InputField): Mutable<Field> {
  const unstored = { table, column: input.name, formerColumns: [], databaseDefault: false, search: false };
  return { ...input, ...unstored, kind: "field", readOnly: false, access: {} };
}

function pickField(build: Build, source: ResourceModel, subject: string, declared: Declared<"belongsTo">): Field[] {
  const { name } = declared;
  const target = build.byClass.get(declared.target())?.resource;
  const options = soundOptions(build.report, subject, declared.options, PICK_OPTIONS);
  if (!target) {
    build.report(subject, "points to a class that is not registered. Add it to resources.");
    return [];
  }
  const { label = sentenceCase(name), description, optional, allowArchived } = options;
  const type = { ...target.key.type, widget: "reference", problems: undefined };
  const given = { required: !optional, needsValue: !optional };
  const field = asField(source, { ...given, name: `${name}Id`, label, description, type });
  const relation = { kind: "belongsTo", name, label, source, target, field, access: {}, onDelete: "refuse" } as const;
  field.relation = { ...relation, allowArchived } satisfies BelongsToRelation;
  return [field];
}

export function buildActionInput(build: Build, resource: ResourceModel, owner: string, input: object = {}): Field[] {
  const fields = Object.entries(input).flatMap(([name, decorator]: [string, PropertyDecorator]) => {
    const subject = `${owner}'s input ${name}`;
    if (!/^(?!__)[a-z_]\w*$/i.test(name) || name in Object.prototype || name === "version")
      build.report(subject, 'cannot have that name. Use letters, digits and underscores, and not "version".');
    const declared = declaredBy(decorator);
    if (declared?.kind === "belongsTo") return pickField(build, resource, subject, { ...declared, name });
    return inputFieldOf(build.report, subject, name, decorator, FIX).map((field) => asField(resource, field));
  });
  for (const [place, { name }] of fields.entries()) {
    if (fields.findIndex((other) => other.name === name) < place)
      build.report(owner, `has the input ${name} twice, since a BelongsTo adds "Id" to its name. Rename one.`);
  }
  return fields;
}
