import { invalidValue, msg } from "../../model/message.js";

// With what Excel writes for TRUE and FALSE in its commonest languages.
const TRUE =
  "true t yes y on 1 1.0 -1 x ✓ ✔ ☑ checked wahr ja j vrai oui verdadero sí si sì vero verdadeiro sim waar sant prawda tak истина да";
const FALSE =
  "false f no n off 0 0.0 ✗ ✘ ☐ unchecked falsch nein faux non falso não nao onwaar nee falskt nej fałsz nie ложь нет";

const SPELLINGS = new Map([
  ...TRUE.split(" ").map((word) => [word, true] as const),
  ...FALSE.split(" ").map((word) => [word, false] as const),
]);

export function readBoolean(text: string): boolean {
  const value = SPELLINGS.get(text.toLowerCase());
  if (value === undefined) throw invalidValue(msg`cell.notBoolean: Must be true or false, yes or no, 1 or 0.`);
  return value;
}
