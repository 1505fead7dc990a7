// Which fields name a record, as a person would choose them.
import pluralize from "pluralize";
import { squashed } from "./words.js";

/** A field that an administrator may read, and that holds a short text or a whole number. */
export interface TitleCandidate {
  readonly name: string;
  readonly column: string;
  readonly isText: boolean;
  readonly isUnique: boolean;
  /** From the table's first rows. */
  readonly values: readonly (string | null)[];
}

/** `own` tells whether a word is part of the table's name: "product" in `product_name`, but not "ship" in `ship_name`. */
type Matcher = (column: string, own: (word: string) => boolean) => boolean;

const named =
  (pattern: RegExp): Matcher =>
  (column) =>
    pattern.test(column);

/** The pattern's group is what the column belongs to, if it says. */
const ownOrBare =
  (pattern: RegExp): Matcher =>
  (column, own) => {
    const owner = pattern.exec(column)?.[1];
    return owner === "" || (owner !== undefined && own(owner));
  };

const FIRST_NAME = /^(.*?)(firstname|givenname|forename|fname|vorname|prenom)$/;
const LAST_NAME = /^(.*?)(lastname|familyname|surname|lname|nachname|apellidos?)$/;
const NAME = /^(.*?)(name|nm|nom|nombre|nome|naam)$/;
const HEADING = /^(.*?)(title|titel|titre|titulo|subject|label|headline|caption|bezeichnung|libelle)$/;
const NUMBER = /^(.*?)(number|num|no|nr|nummer|numero|sn|reference|ref|code)$/;
/** A title is shown in more places than its field: links, pickers, exports of other tables. */
const CONFIDENTIAL = /card(number|num|no)$|^(iban|ssn|pan)$|nationalid|socialsecurity/;
/** They describe a record, or point elsewhere, but do not name it. */
const NO_NAME =
  /(type|kind|status|state|flag|by|id|code|number|version|level|hash|currency|language|locale|ip|publickey|certificate)$/;
const SLUG = /^[a-z][\w.%-]*$/;
/** These are known by their number. Any name in them is somebody else's. */
const DOCUMENT =
  /(order|invoice|bill|purchase|payment|transaction|shipment|delivery|booking|reservation|receipt|quote|contract)(header|line|detail|item)?$/;

/** The best first. Each entry's fields are shown together. */
const CHOICES: readonly (readonly Matcher[])[] = [
  [named(/^(fullname|displayname)$/)],
  [ownOrBare(FIRST_NAME), ownOrBare(LAST_NAME)],
  [named(/^first$/), named(/^last$/)],
  [ownOrBare(NAME), ownOrBare(LAST_NAME)],
  [ownOrBare(NAME)],
  [named(/^(company|business|organi[sz]ation|legal)(name)?$/)],
  [ownOrBare(HEADING)],
  [ownOrBare(LAST_NAME)],
  [named(/^(username|login(id|name)?|nickname)$/)],
  [ownOrBare(NUMBER)],
  [(column, own) => own(column)],
  [named(/^(sku|isbn|slug|(licen[sc]e)?plate|serial(number|no)?|e?mail(address)?|filename|path|url)$/)],
  [named(/^(street|address)(line)?1?$/)],
];
const DOCUMENT_CHOICES = [[ownOrBare(NUMBER)], [ownOrBare(HEADING)], [named(/^name$/)]];

const given = ({ values }: TitleCandidate): string[] => values.flatMap((value) => value?.trim() || []);
const isMostlyFilled = (candidate: TitleCandidate): boolean => 2 * given(candidate).length >= candidate.values.length;
const tellsApart = (candidate: TitleCandidate): boolean =>
  2 * new Set(given(candidate)).size > candidate.values.length || candidate.values.length === 0;
const holdsSlugs = (candidate: TitleCandidate): boolean => given(candidate).every((value) => SLUG.test(value));

function byName(candidates: readonly TitleCandidate[], entity: string): TitleCandidate[] | undefined {
  const own = (word: string): boolean => word.length > 2 && entity.includes(pluralize.singular(word));
  const fits = ({ column, isText }: TitleCandidate, matches: Matcher): boolean =>
    (isText || NUMBER.test(squashed(column))) && matches(squashed(column), own);
  for (const matchers of DOCUMENT.test(entity) ? DOCUMENT_CHOICES : CHOICES) {
    const found = matchers.flatMap((matches) => candidates.find((one) => fits(one, matches)) ?? []);
    if (new Set(found).size < matchers.length) continue;
    // Beside a heading, a name like "hello-world" is for programs.
    const isSlug = found.length === 1 && found.every((one) => NAME.test(squashed(one.column)) && holdsSlugs(one));
    const heading = candidates.find((one) => fits(one, ownOrBare(HEADING)) && !holdsSlugs(one) && tellsApart(one));
    return isSlug && heading ? [heading] : found;
  }
  return undefined;
}

/** None, where the key says it best. A text key, such as a country's code, is better than a doubtful column. */
export function chooseTitle(className: string, all: readonly TitleCandidate[], hasTextKey: boolean): TitleCandidate[] {
  const entity = squashed(className);
  const candidates = all.filter((one) => isMostlyFilled(one) && !CONFIDENTIAL.test(squashed(one.column)));
  const chosen = byName(candidates, entity);
  if (chosen || DOCUMENT.test(entity)) return chosen ?? [];
  const texts = candidates.filter((one) => one.isText && tellsApart(one));
  const ending = (pattern: RegExp): TitleCandidate | undefined =>
    texts.find(({ column }) => pattern.test(squashed(column)));
  const anyText = texts.find(({ isUnique }) => isUnique) ?? texts.find(({ column }) => !NO_NAME.test(squashed(column)));
  const doubtful = ending(/name$/) ?? ending(/(description|descr?)$/) ?? (hasTextKey ? undefined : anyText);
  return doubtful ? [doubtful] : [];
}
