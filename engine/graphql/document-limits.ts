// Checked before validation, whose cost grows with the square of a document's repeated fields.
import { type DocumentNode, GraphQLError, Kind, parse, type SelectionSetNode } from "graphql";
import type { ApiError } from "../model/errors.js";
import { LIMITS } from "../model/limits.js";
import { apiError, type Message, msg } from "../model/message.js";
import { fragmentsOf, responseKey } from "./selected-fields.js";

function past(limit: Message): ApiError {
  const message = msg`graphql.pastLimit: The query has more than the limit of ${{ limit }}. Split it into smaller ones.`;
  return apiError("BAD_REQUEST", message);
}

function checkShape(document: DocumentNode): void {
  const fragments = fragmentsOf(document);
  const walked = new Set<SelectionSetNode>();
  const repeats = new Map<string, number>();
  let [selections, aliases] = [0, 0];

  const walk = (set: SelectionSetNode, path: string, depth: number, inside: readonly string[]): void => {
    if (depth > LIMITS.graphqlDepth) throw past(msg`count.depth: ${{ count: LIMITS.graphqlDepth }} levels of depth`);
    for (const node of set.selections) {
      if (++selections > LIMITS.graphqlFields) throw past(msg`count.fields: ${{ count: LIMITS.graphqlFields }} fields`);
      const key = `${path}.${node.kind === Kind.FIELD ? responseKey(node) : "..."}`;
      repeats.set(key, (repeats.get(key) ?? 0) + 1);
      if ((repeats.get(key) ?? 0) > LIMITS.graphqlRepeats)
        throw past(
          msg`count.repeats: ${{ count: LIMITS.graphqlRepeats }} repeats of a field or fragments in one place`,
        );
      if (node.kind === Kind.FIELD) {
        if (node.alias && ++aliases > LIMITS.graphqlAliases)
          throw past(msg`count.aliases: ${{ count: LIMITS.graphqlAliases }} aliases`);
        if (node.selectionSet) walk(node.selectionSet, key, depth + 1, inside);
      } else if (node.kind === Kind.INLINE_FRAGMENT) walk(node.selectionSet, path, depth, inside);
      else {
        const fragment = fragments[node.name.value];
        // Validation reports unknown and circular fragments.
        if (!fragment || inside.includes(node.name.value)) continue;
        walked.add(fragment.selectionSet);
        walk(fragment.selectionSet, path, depth, [...inside, node.name.value]);
      }
    }
  };
  const definitions = [...document.definitions.entries()];
  for (const [position, node] of definitions)
    if (node.kind === Kind.OPERATION_DEFINITION) walk(node.selectionSet, String(position), 1, []);
  for (const [position, node] of definitions)
    if (node.kind === Kind.FRAGMENT_DEFINITION && !walked.has(node.selectionSet))
      walk(node.selectionSet, String(position), 1, []);
}

/** The parser and the validator recurse into lists and objects, and would run out of stack. */
function checkNesting({ loc }: DocumentNode): void {
  let depth = 0;
  for (let token = loc?.startToken ?? null; token; token = token.next) {
    const kind: string = token.kind;
    depth += kind === "{" || kind === "[" ? 1 : kind === "}" || kind === "]" ? -1 : 0;
    if (depth > LIMITS.jsonDepth) throw past(msg`count.nesting: ${{ count: LIMITS.jsonDepth }} levels of nesting`);
  }
}

/** Gives the parsed document. It leaves a syntax error to Apollo, which reports it with its place. */
export function checkDocumentLimits(query: string): DocumentNode | undefined {
  // The parser keeps each comment, and counts none as a token.
  if (query.split(/\r\n?|\n/, LIMITS.graphqlLines + 1).length > LIMITS.graphqlLines)
    throw past(msg`count.lines: ${{ count: LIMITS.graphqlLines }} lines`);
  let document: DocumentNode;
  try {
    document = parse(query, { maxTokens: LIMITS.graphqlTokens });
  } catch (error) {
    if (error instanceof RangeError) throw past(msg`count.nesting: ${{ count: LIMITS.jsonDepth }} levels of nesting`);
    if (error instanceof GraphQLError && error.message.includes("Parsing aborted"))
      throw past(msg`count.tokens: ${{ count: LIMITS.graphqlTokens }} tokens`);
    return undefined;
  }
  checkNesting(document);
  checkShape(document);
  return document;
}
