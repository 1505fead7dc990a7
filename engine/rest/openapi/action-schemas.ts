import type { Json } from "../../http/feature.js";
import type { ActionModel } from "../../model/actions.js";
import { objectOf } from "./json-schema.js";
import { valueSchema } from "./resource-schemas.js";

export function actionInputSchema({ input }: ActionModel, more?: Json): Json {
  const needed = input.filter(({ needsValue }) => needsValue).map(({ name }) => name);
  return objectOf({ ...Object.fromEntries(input.map((field) => [field.name, valueSchema(field)])), ...more }, needed);
}
