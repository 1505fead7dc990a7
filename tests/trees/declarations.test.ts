import { expect, test } from "@jest/globals";
import { BelongsTo, defineApp, Id, Integer, Resource, rows, Text } from "haricot";

@Resource()
class Other {
  @Id() id!: number;
}

function problemsOf(options: object, relation: object = { optional: true }): string {
  @Resource(options)
  class Twig {
    @Id() id!: number;
    @Text() name!: string;
    @BelongsTo(() => Twig, relation) parent?: Twig;
    @BelongsTo(() => Other) other!: Other;
  }
  try {
    defineApp({ name: "Twigs", resources: [Twig, Other], roles: { USER: [] } });
    return "none";
  } catch (error) {
    return (error as Error).message;
  }
}

const ZERO = { parent: "parent", rootParent: 0 };

test.each<[object, object | undefined, RegExp]>([
  [{ tree: true }, undefined, /Twig cannot use its option "tree"\. It must be the name of the relation/],
  [{ tree: "parnet" }, undefined, /Twig\.parnet is no belongs-to relation.*"parent"/],
  [{ tree: "name" }, undefined, /Twig\.name is no belongs-to relation/],
  [{ tree: "other" }, undefined, /Twig\.other points to Other, but tree needs a relation to the class itself/],
  [{ tree: "parent" }, {}, /Twig\.parent is required, so the tree could have no root\. Add optional: true/],
  [{ tree: "parent", existing: true }, {}, /^none$/],
  [{ tree: { parent: "parent", root: 0 } }, undefined, /Twig's tree has no option "root"/],
  [{ tree: ZERO }, undefined, /Twig has a rootParent, which its foreign key would refuse/],
  [{ tree: { ...ZERO, rootParent: "top" }, existing: true }, undefined, /column cannot hold/],
  [{ tree: ZERO, existing: true }, { optional: true, onDelete: "clear" }, /Twig\.parent is cleared on delete/],
  [{ access: { read: rows<any>("USER", { id: { within: 1 } }) } }, undefined, /Twig\.id, which holds no id of a tree/],
  [
    { tree: "parent", access: { read: rows<any>("USER", { id: { withinMatching: { nmae: { eq: "a" } } } }) } },
    undefined,
    /row rule on Twig\.nmae/,
  ],
])("%j with the relation %j: %s", (options, relation, problem) => {
  expect(problemsOf(options, relation)).toMatch(problem);
});

test("a tree's class cannot have a field of a name that trees use", () => {
  @Resource({ tree: "parent" })
  class Twig {
    @Id() id!: number;
    @Integer() _isRoot!: number;
    @BelongsTo(() => Twig, { optional: true }) parent?: Twig;
  }
  expect(() => defineApp({ name: "Twigs", resources: [Twig] })).toThrow(/Twig\._isRoot has a name that a tree uses/);
});
