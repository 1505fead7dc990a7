import { Mutation, Query, Resolver, Subscription } from "type-graphql";
import type { Call } from "../../http/call.js";
import type { ModelGrant, ResourceModel } from "../../model/model.js";
import { type Operation, resourceOf } from "../operations.js";
import { RULE_EXTENSION, showRule } from "./auth.js";
import { type AnyClass, describeResolver, type FieldDefinition, once, type Resolve } from "./define.js";

export interface OperationDefinition extends FieldDefinition {
  readonly kind: "query" | "mutation" | "subscription";
  readonly rule: readonly ModelGrant[];
  readonly resolve: Resolve;
  /** A read-only token may use it, though it is a mutation. */
  readonly allowsReadOnly?: boolean;
  /** Its response is not to be stored under an Idempotency-Key. */
  readonly ignoresKey?: boolean;
}

// The class outlives any one model, so each call finds the resource in its own.
export function on(type: AnyClass, operation: Operation<never>): Resolve {
  return (_source, args, call: Call, info) => operation(resourceOf(call, type), args, call, info);
}

/** A type-graphql resolver class with one method for each operation. */
export function defineResolverClass(operations: readonly OperationDefinition[]): AnyClass {
  const target = class {};
  const { prototype } = target;
  for (const operation of operations) {
    const { kind, name, type, description, rule, resolve, allowsReadOnly, ignoresKey } = operation;
    const method = { value: resolve };
    Object.defineProperty(prototype, name, method);
    const options = { nullable: !operation.required, description };
    if (kind === "subscription") Subscription(type, { ...options, topics: name })(prototype, name, method);
    else (kind === "query" ? Query : Mutation)(type, options)(prototype, name, method);
    showRule(prototype, name, rule);
    const extensions = { ...operation.extensions, [RULE_EXTENSION]: rule, allowsReadOnly, ignoresKey };
    describeResolver(prototype, { ...operation, extensions }, `${kind} ${name}`);
  }
  Resolver()(target);
  return target;
}

/** Gives each resource a resolver class with these operations. */
export function perResource(
  operationsOf: (resource: ResourceModel) => OperationDefinition[],
): (resource: ResourceModel) => AnyClass {
  const ofClass = once((_type: AnyClass, resource: ResourceModel) => defineResolverClass(operationsOf(resource)));
  return (resource) => ofClass(resource.class, resource);
}
