// Not a parser: what it gets wrong shows only in the text part, which is never read as markup.

/**
 * Each alternative runs to the end if it is not closed, so that no text is searched twice. Without the bound on a tag's
 * parts, a huge one would overflow the stack.
 */
const TOKEN =
  /<!--.*?(?:-->|$)|<(head|style|script|title)(?=[\s>]).*?(?:<\/\1\s*>|$)|<(\/?)([a-z!?][^\s/>]*)((?:=\s*"[^"]*"?|=\s*'[^']*'?|[^>=]+|=){0,500})>?|(<?[^<]*)/gis;
const PARAGRAPH = /^(p|h[1-6]|ul|ol|dl|table|blockquote|pre|hr)$/;
const LINE = /^(div|tr|li|dt|dd|section|header|footer|address)$/;

const SIGNS = new Map(
  `amp& lt< gt> quot" apos' copy© reg® trade™ euro€ pound£ yen¥ cent¢ sect§ deg° times× middot· bull• hellip… ndash–
  mdash— lsquo‘ rsquo’ ldquo“ rdquo” bdquo„ laquo« raquo» larr← rarr→ szligß aeligæ AEligÆ oslashø OslashØ iexcl¡ iquest¿`
    .split(/\s+/)
    .map((pair) => [pair.slice(0, -1), pair.slice(-1)] as const),
)
  .set("nbsp", " ")
  .set("zwnj", "")
  .set("shy", "");
/** `&eacute;` is a letter and the name of its accent. */
const ACCENTS = new Map(
  Object.entries({ grave: 0x300, acute: 0x301, circ: 0x302, tilde: 0x303, uml: 0x308, ring: 0x30a, cedil: 0x327 }),
);

function decode(text: string): string {
  return text.replace(/&(#\d{1,7}|#x[\da-f]{1,6}|[a-z]{2,8});/gi, (entity, name: string) => {
    const code = name.startsWith("#") ? Number(`0${name.slice(1)}`) : 0;
    if (code > 0 && code <= 0x10_ff_ff) return String.fromCodePoint(code);
    const accent = ACCENTS.get(name.slice(1));
    return SIGNS.get(name) ?? (accent ? (name.charAt(0) + String.fromCodePoint(accent)).normalize() : entity);
  });
}

function attribute(name: "href" | "alt", attributes: string): string {
  const [, double, single, bare] = new RegExp(`\\s${name}=(?:"([^"]*)"|'([^']*)'|(\\S+))`, "i").exec(attributes) ?? [];
  return decode(double ?? single ?? bare ?? "").trim();
}

/** Gathers text, and holds back the space between its pieces until more follows. */
class Page {
  readonly pieces: string[] = [];
  #gap = "";

  /** Of several gaps in a row, the widest counts. */
  gap(gap: " " | "\n" | "\n\n"): void {
    if (this.#gap === "" || (gap !== " " && gap.length >= this.#gap.length)) this.#gap = gap;
  }

  breakLine(): void {
    this.#gap = this.#gap.includes("\n") ? "\n\n" : "\n";
  }

  write(text: string): void {
    if (text.startsWith(" ")) this.gap(" ");
    if (text.trim() === "") return;
    this.pieces.push(this.pieces.length > 0 ? this.#gap : "", text.trim());
    this.#gap = text.endsWith(" ") ? " " : "";
  }
}

/** What a reader would see, with each link's address after its words. */
export function textOfHtml(html: string): string {
  const page = new Page();
  let link: { readonly href: string; readonly start: number } | undefined;
  let isPreformatted = false;
  for (const [, , closes, written, attributes = "", text] of html.matchAll(TOKEN)) {
    const name = written?.toLowerCase() ?? "";
    if (text) page.write(decode(isPreformatted ? text : text.replace(/\s+/g, " ")));
    if (PARAGRAPH.test(name)) page.gap("\n\n");
    if (LINE.test(name)) page.gap("\n");
    if (name === "br") page.breakLine();
    if (name === "td" || name === "th") page.gap(" ");
    if (name === "pre") isPreformatted = !closes;
    if (name === "li" && !closes) page.write("- ");
    if (name === "img") page.write(attribute("alt", attributes));
    if (name !== "a") continue;
    if (link && /^(https?|mailto|tel):/i.test(link.href)) {
      const words = page.pieces.slice(link.start).join("").trim();
      if (words !== link.href.replace(/^(mailto|tel):/i, "")) page.write(` <${link.href}>`);
    }
    link = closes ? undefined : { href: attribute("href", attributes), start: page.pieces.length };
  }
  return page.pieces.join("");
}
