// Collects the catalogue of the engine's messages from its source. Run it to print the catalogue as JSON.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parseSync } from "@swc/core";
import { globSync } from "tinyglobby";

const CODE_AND_TEXT = /^([a-z][A-Za-z]*\.[a-z][A-Za-z\d]*): (.+)$/;
// They take a bare string, and are for applications. The one file that wraps them is exempt.
const PUBLIC_ERRORS = ["ApiError", "InvalidValue"];
const WRAPPER = "engine/model/message.ts";

function* nodesOf(node) {
  if (typeof node !== "object" || node === null) return;
  if (node.type) yield node;
  for (const child of Object.values(node)) yield* nodesOf(child);
}

/** The name in `${{ name }}` or `${{ name: value }}`. */
function nameOf({ type, properties }) {
  if (type !== "ObjectExpression" || properties.length !== 1) return undefined;
  const key = properties[0].key ?? properties[0];
  return key.type === "Identifier" ? key.value : undefined;
}

/** Gives each code's English text, with `%{name}` for a parameter, and what is wrong with the messages. */
export function collectMessages(root) {
  const [texts, codes, faults] = [new Map(), new Map(), []];
  for (const file of globSync("engine/**/*.ts", { cwd: root }).toSorted()) {
    const report = (fault) => faults.push(`${file}: ${fault}`);
    const tree = parseSync(readFileSync(join(root, file), "utf8"), { syntax: "typescript", decorators: true });
    for (const node of nodesOf(tree)) {
      const made = (node.type === "NewExpression" ? node.callee : node.superClass)?.value;
      if (PUBLIC_ERRORS.includes(made) && file !== WRAPPER) report(`uses ${made}, which has no message code.`);
      if (node.type === "CallExpression" && node.callee.value === "verbatim") {
        if (node.arguments[0].expression.type.endsWith("Literal") && file !== WRAPPER)
          report("has a text with no code.");
      }
      if (node.type !== "TaggedTemplateExpression" || node.tag.value !== "msg") continue;

      const names = node.template.expressions.map(nameOf);
      const written = node.template.quasis.map(({ cooked }, at) => (at ? `%{${names[at - 1]}}` : "") + cooked).join("");
      const [, code, text] = CODE_AND_TEXT.exec(written) ?? [];
      if (!code) report(`"${written}" does not start with a code, such as "text.tooLong: ".`);
      else if (names.includes(undefined)) report(`${code} must give each parameter as \${{ name }}.`);
      else if ((texts.get(code) ?? text) !== text) report(`${code} has another text too: "${texts.get(code)}"`);
      else if ((codes.get(text) ?? code) !== code) report(`${code} has the text of ${codes.get(text)}.`);
      else {
        texts.set(code, text);
        codes.set(text, code);
      }
    }
  }
  return { catalogue: Object.fromEntries([...texts].toSorted(([a], [b]) => (a < b ? -1 : 1))), faults };
}

if (process.argv[1]?.endsWith("collect-messages.js")) {
  const { catalogue, faults } = collectMessages(process.cwd());
  console.log(JSON.stringify(catalogue, null, 2));
  for (const fault of faults) console.error(fault);
  process.exitCode = faults.length > 0 ? 1 : 0;
}
