import type { ResourceModel } from "../model/model.js";
import type { Engine, Write } from "./context.js";

type WriteKind = Pick<Write, "resource" | "action">;
type Make<T> = (engine: Engine, write: WriteKind) => T;

/** Keeps what is the same for every write of one action on one resource. */
export function oncePerAction<T extends object>(make: Make<T>): Make<T> {
  const kept = new WeakMap<Engine, Map<ResourceModel, Partial<Record<Write["action"], T>>>>();
  return (engine, write) => {
    let byResource = kept.get(engine);
    if (!byResource) kept.set(engine, (byResource = new Map()));
    let byAction = byResource.get(write.resource);
    if (!byAction) byResource.set(write.resource, (byAction = {}));
    return (byAction[write.action] ??= make(engine, write));
  };
}
