const LONGEST_NAME = 120;
// What ends a segment or a header, what Windows refuses, and the marks that make "gpj.exe" read as "exe.jpg".
const UNSAFE = /[\p{Cc}\p{Surrogate}\p{Bidi_Control}\p{Zl}\p{Zp}"*:<>?|%#]/gu;

/** The name with no folder and nothing unsafe, cut so that it takes at most `room` characters in an address. */
export function safeName(given: string, room: number): string {
  const base = given.split(/[/\\]/).at(-1) ?? "";
  const clean =
    base
      .replace(UNSAFE, "_")
      .normalize()
      .replace(/^[\s.]+|[\s.]+$/g, "") || "file";
  const extension = /\.\w{1,10}$/.exec(clean)?.[0] ?? "";
  const stem = Array.from(clean.slice(0, clean.length - extension.length)).slice(0, LONGEST_NAME - extension.length);
  while (encodeURIComponent(stem.join("") + extension).length > room) stem.pop();
  return stem.join("").replace(/[\s.]+$/, "") + extension;
}
