// The uploads in an action's input must be the caller's, and keep the input's rules. A write of them attaches them.
import type { Runtime } from "../http/runtime.js";
import { grouped } from "../model/grouped.js";
import { invalidInput } from "../model/message.js";
import type { Context } from "../records/context.js";
import { inOneMessage, inspectAll, problemIn } from "./attach.js";
import { lockFiles } from "./file-table.js";
import { allowedFiles, type Named } from "./may-attach.js";

export async function checkInputUploads(
  context: Context,
  named: readonly Named[],
  storage: Runtime["storage"],
): Promise<void> {
  const ids = named.map(({ address }) => address.id);
  const files = new Map((await lockFiles(context.db, ids)).map((file) => [file.id, file]));
  const allowed = await allowedFiles(context, named, files);
  const contents = await inspectAll(storage, [...new Set(allowed.values())]);
  const problems = named.flatMap((one) => {
    const file = allowed.get(one);
    const problem = problemIn(one, file, file && contents.get(file.id));
    return problem ? { name: one.field.name, problem } : [];
  });
  const errors = [...grouped(problems, ({ name }) => name)].map(
    ([name, all]) => [name, inOneMessage(all.map(({ problem }) => problem))] as const,
  );
  if (errors.length > 0) throw invalidInput(Object.fromEntries(errors));
}
