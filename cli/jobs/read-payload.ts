import { decodePayload, encodePayload } from "../../engine/jobs/payload.js";
import { SetupError } from "../../engine/model/errors.js";
import { isUnsafeWhole } from "../../engine/model/exact-json.js";
import { isObject } from "../../engine/model/is-object.js";
import { LIMITS } from "../../engine/model/limits.js";
import { escaped } from "../terminal-log.js";

function revive(_key: string, value: unknown): unknown {
  if (typeof value === "number" && isUnsafeWhole(value))
    throw new Error('A number has more digits than JSON keeps exactly. Write it as text, or as {"$bigint": "…"}.');
  const isTagged = isObject(value) && /^\$(date|bigint|bytes)$/.test(Object.keys(value).join());
  return isTagged ? decodePayload(JSON.stringify(value)) : value;
}

/** JSON, in which `{"$date": …}`, `{"$bigint": …}` and `{"$bytes": …}` stand for what it lacks, as in a shown payload. */
export function readPayload(text: string): unknown {
  try {
    const payload: unknown = JSON.parse(text, revive);
    if (Buffer.byteLength(encodePayload(payload) ?? "") > LIMITS.jobPayloadBytes)
      throw new Error(`It is over the limit of ${LIMITS.jobPayloadBytes} bytes.`);
    return payload;
  } catch (error) {
    const reason = escaped((error as Error).message.replace(/\.?$/, "."));
    throw new SetupError(`The payload cannot be read. ${reason} Give JSON in quotes, like '{"id": 7}'.`);
  }
}
