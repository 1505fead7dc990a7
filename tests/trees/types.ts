// Compiled with the docs' examples, against the types that the package ships.
import { BelongsTo, Id, type Records, Resource, rows, Text } from "haricot";

@Resource({ tree: "parent" })
export class Twig {
  @Id() id!: number;
  @Text() name!: string;
  @BelongsTo(() => Twig, { optional: true }) parent?: Twig;
}

// @ts-expect-error It has no such relation.
@Resource({ tree: "parnet" })
export class Stick {
  @Id() id!: number;
  @BelongsTo(() => Twig) twig!: Twig;
}

rows<Twig>("USER", { parentId: { within: [1, 2], withinMatching: { name: { eq: "a" } } }, _isRoot: { eq: false } });
rows<Stick>("USER", { twigId: { withinMatching: { name: { eq: "a" } } }, twig: { id: { within: 1 } } });
// @ts-expect-error It is no id.
rows<Twig>("USER", { name: { within: 1 } });
// @ts-expect-error It has no such field.
rows<Twig>("USER", { id: { withinMatching: { nmae: { eq: "a" } } } });

export const pathOf = async (records: Records): Promise<string[] | undefined> =>
  (await records.ancestors(Twig, 1))?.map(({ name }) => name);
