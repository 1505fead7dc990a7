// Changes to the text of a class, which leave all else in its file as it is written.
import type { Member } from "../declarations.js";
import { inLineEndsOf } from "../line-ends.js";
import { printList, printMember, printRemark } from "../print-class.js";
import { codeOf } from "../project.js";

interface Span {
  readonly start: number;
  readonly end: number;
}

/** Just past the bracket that closes the one at `opening`. */
function endOfBrackets(code: string, opening: number): number {
  let depth = 0;
  for (let at = opening; at < code.length; at++) {
    if ("([{".includes(code.charAt(at))) depth++;
    else if (")]}".includes(code.charAt(at)) && --depth === 0) return at + 1;
  }
  return code.length;
}

export class ClassSource {
  constructor(
    public text: string,
    private readonly className: string,
  ) {}

  /** The decorator and its property. */
  memberText(name: string): string | undefined {
    const span = this.#member(name);
    return span && this.text.slice(span.start, span.end);
  }

  /** The options of `@Resource` follow the field to its new name. */
  replaceField(name: string, relation: Member): void {
    const span = this.#member(name);
    if (span) this.#replace(span, printMember(relation).trimStart());
    const head = this.#head();
    const renamed = this.text
      .slice(head.start, head.end)
      .replace(/\b(key|title|unique|indexes): *(\[[^:]*\]|\S+)/g, (option) =>
        option.replace(new RegExp(`(["'])${name}\\1`, "g"), `"${relation.name}Id"`),
      );
    this.#replace(head, renamed);
  }

  append(member: Member): void {
    const end = this.#body().end - 1;
    this.#replace({ start: end, end }, `${printMember(member)}\n`);
  }

  remark(text: string): void {
    const { start } = this.#head();
    this.#replace({ start, end: start }, `${printRemark(text)}\n`);
  }

  /** Imports what the members that were added need, and drops the decorators that are no longer used. */
  importFor(added: readonly Member[], moduleOf: (className: string) => string): void {
    const found = /^import\s*\{([^}]*)\}\s*from\s*["']haricot["'];?/m.exec(this.text);
    if (!found) return;
    const rest = codeOf(this.text.replace(found[0], ""));
    const listed = (found[1] ?? "").split(",").flatMap((name) => name.trim() || []);
    const isUsed = (name: string): boolean => /\s/.test(name) || new RegExp(`\\b${name}\\b`).test(rest);
    const names = new Set([...listed.filter(isUsed), ...added.map(({ decorator }) => decorator)]);
    const isKnown = (name: string): boolean =>
      name === this.className || new RegExp(`^import\\b[^~]*\\b${name}\\b`, "m").test(rest);
    const targets = new Set(added.flatMap(({ target }) => (target === undefined || isKnown(target) ? [] : target)));
    const lines = [
      printList(
        "import {",
        [...names].toSorted((a, b) => a.localeCompare(b, "en")),
        '} from "haricot";',
      ),
      ...[...targets].toSorted().map((target) => `import { ${target} } from "${moduleOf(target)}";`),
    ];
    this.#replace({ start: found.index, end: found.index + found[0].length }, lines.join("\n"));
  }

  #replace({ start, end }: Span, text: string): void {
    const ended = inLineEndsOf(this.text, text);
    this.text = this.text.slice(0, start) + ended + this.text.slice(end);
  }

  #body(): Span {
    const code = codeOf(this.text);
    const start = code.indexOf("{", code.search(new RegExp(`\\bclass\\s+${this.className}\\b`)));
    return { start, end: endOfBrackets(code, start) };
  }

  #head(): Span {
    const end = this.#body().start;
    return { start: codeOf(this.text).lastIndexOf("@Resource", end), end };
  }

  #member(name: string): Span | undefined {
    const [code, body] = [codeOf(this.text), this.#body()];
    for (const { index, 0: opening } of code.slice(0, body.end).matchAll(/@\w+\(/g)) {
      const after = endOfBrackets(code, index + opening.length - 1);
      const property = new RegExp(`^\\s*${name}[!?]:[^;\\r\\n]*;?`).exec(code.slice(after));
      if (index > body.start && property) return { start: index, end: after + property[0].length };
    }
    return undefined;
  }
}
