// With an Idempotency-Key, all the mutations of a request are one transaction.
import { type FormattedExecutionResult, getOperationAST, type GraphQLSchema, OperationTypeNode, parse } from "graphql";
import { failedWith } from "../db/database-error.js";
import type { Call } from "../http/call.js";
import { respondOnce } from "../http/idempotency-key.js";
import { type HttpResponse, json } from "../http/messages.js";
import { ApiError } from "../model/errors.js";
import { isObject } from "../model/is-object.js";
import { apiError, msg } from "../model/message.js";
import { formatApiError } from "./format-error.js";
import { fragmentsOf, selectedFields } from "./selected-fields.js";

class Undone extends Error {
  constructor(readonly response: HttpResponse) {
    super();
  }
}

function mutationsIn(query: string, { operationName, variables }: Record<string, unknown>): string[] {
  const document = parse(query);
  const operation = getOperationAST(document, typeof operationName === "string" ? operationName : undefined);
  if (operation?.operation !== OperationTypeNode.MUTATION) return [];
  const scope = { fragments: fragmentsOf(document), variableValues: isObject(variables) ? variables : {} };
  return selectedFields([operation], scope, { all: true }).map(({ name }) => name.value);
}

export function takesKey(schema: GraphQLSchema, body: unknown): boolean {
  if (!isObject(body) || typeof body.query !== "string") return false;
  let names: string[];
  try {
    names = mutationsIn(body.query, body);
  } catch {
    // Apollo says what is wrong with the document, and runs none of it.
    return false;
  }
  const fields = schema.getMutationType()?.getFields();
  const keyless = names.filter((name) => fields?.[name]?.extensions.ignoresKey);
  if (keyless.length === 0 || keyless.length === names.length) return names.length > keyless.length;
  const message = msg`graphql.sharedKey: ${{ mutation: String(keyless[0]) }} cannot share an Idempotency-Key with other mutations. Send it apart.`;
  throw apiError("BAD_REQUEST", message);
}

export async function mutateOnce(
  call: Call,
  body: unknown,
  execute: () => Promise<HttpResponse>,
): Promise<HttpResponse> {
  const isSeveral = isObject(body) && mutationsIn(String(body.query), body).length > 1;
  try {
    return await respondOnce(call, async ({ transaction }) => {
      if (transaction) transaction.isOpenEnded = isSeveral;
      // After a deadlock all of it runs again.
      call.limits.usage?.reset();
      const response = await execute();
      const { data, errors = [] } = JSON.parse(String(response.body)) as FormattedExecutionResult;
      if (data && !errors.some(({ path }) => path?.length === 1)) return response;
      if (failedWith(transaction?.failure, "deadlock") || transaction?.diagnose) throw transaction?.failure;
      throw new Undone({ ...response, body: JSON.stringify({ errors, data: data === undefined ? undefined : null }) });
    });
  } catch (error) {
    if (error instanceof Undone) return error.response;
    if (error instanceof ApiError) return json(200, { errors: [formatApiError(error)], data: null });
    throw error;
  }
}
