import { badRequest, msg } from "../model/message.js";

/** Reads the parameter `file`. With `base64`, an action's file comes inside the JSON and not as an attachment. */
export function wantsBase64(file: string | undefined): boolean {
  if (file === undefined || file === "base64") return file !== undefined;
  throw badRequest("file", msg`value.notAChoice: Must be one of: ${{ choices: "base64" }}.`);
}
