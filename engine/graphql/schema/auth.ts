import "reflect-metadata";
import {
  DirectiveLocation,
  GraphQLBoolean,
  GraphQLDirective,
  GraphQLList,
  GraphQLNonNull,
  GraphQLString,
} from "graphql";
import { Directive, Extensions } from "type-graphql";
import { declarationError } from "../../model/build/build-model.js";
import type { ModelGrant } from "../../model/model.js";
import { isRule, type RoleRule, RULE_FORMS, toGrants } from "../../model/rules.js";

export const RULE_EXTENSION = "haricotRule";

const ROLES = new GraphQLNonNull(new GraphQLList(new GraphQLNonNull(GraphQLString)));

export const AUTH_DIRECTIVE = new GraphQLDirective({
  name: "auth",
  description: "Who may use the field. Meeting any one part is enough; a field without it is open to anyone.",
  locations: [DirectiveLocation.FIELD_DEFINITION],
  args: {
    roles: { type: ROLES, description: "Any of these roles." },
    allOf: { type: new GraphQLList(ROLES), description: "All the roles of one of these sets." },
    signedIn: { type: GraphQLBoolean, description: "Any account." },
  },
});

export function showRule(prototype: object, name: string | symbol, grants: readonly ModelGrant[]): void {
  if (grants.some(({ who }) => who === "anyone")) return;
  const sets = grants.flatMap(({ who }) => (typeof who === "string" ? [] : [who]));
  const several = sets.filter((set) => set.length > 1);
  const parts = [
    `roles: ${JSON.stringify([...new Set(sets.filter((set) => set.length === 1).flat())])}`,
    ...(several.length > 0 ? [`allOf: ${JSON.stringify(several)}`] : []),
    ...(grants.some(({ who }) => who === "signedIn") ? ["signedIn: true"] : []),
  ];
  Directive(`@auth(${parts.join(", ")})`)(prototype, name);
}

/**
 * Says who may use a query, a mutation or a field, and shows that in the schema. Every query and mutation needs it.
 *
 * @example `@Auth("TELLER") @Query(() => Int) lowStock(@Ctx() { records }: RequestContext) { … }`
 */
export function Auth(rule: RoleRule): (prototype: object, name: string | symbol) => void {
  return (prototype, name) => {
    if (!isRule(rule)) {
      throw declarationError([`${prototype.constructor.name}.${String(name)} has no rule in its @Auth. ${RULE_FORMS}`]);
    }
    const grants = toGrants(rule);
    showRule(prototype, name, grants);
    Extensions({ [RULE_EXTENSION]: grants })(prototype, name);
  };
}
