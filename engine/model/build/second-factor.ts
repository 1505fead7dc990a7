import type { SecondFactorModel } from "../accounts-model.js";
import { isObject } from "../is-object.js";
import { canonicalRole } from "../rules.js";
import { didYouMean } from "../suggest.js";
import { isListOf, isText } from "./shapes.js";
import type { Build } from "./unfinished.js";

/** `true` lets each account choose. `requiredFor` names the roles that must have one, or is `"all"`. */
export type SecondFactorDeclaration = boolean | { readonly requiredFor?: readonly string[] | "all" };

const FORMS = 'Write true, { requiredFor: ["ADMIN"] } or { requiredFor: "all" }.';

export function buildSecondFactor({ roles, report }: Build, declared: unknown): SecondFactorModel | undefined {
  if (declared === undefined || declared === false) return undefined;
  const { requiredFor = [], ...others } = isObject(declared) ? declared : {};
  const [unknown] = Object.keys(others);
  if (unknown !== undefined) report("accounts.secondFactor", `has no option ${unknown}. ${FORMS}`);
  if (requiredFor === "all") return { requiredFor: [], requiredForAll: true };
  if ((declared !== true && !isObject(declared)) || !isListOf(isText, requiredFor)) {
    report("accounts.secondFactor", `has an unknown form. ${FORMS}`);
    return undefined;
  }
  const names = (requiredFor as string[]).map(canonicalRole);
  for (const role of names.filter((name) => !roles.has(name))) {
    const hint = didYouMean(role, roles.keys()) || " Add it to roles.";
    report("accounts.secondFactor", `is required for the role ${role}, which is not declared.${hint}`);
  }
  return { requiredFor: names, requiredForAll: false };
}
