import { OPEN_ACTIONS } from "../../model/actions.js";
import type { Selection } from "../plan/selection.js";
import { ARCHIVED } from "../../model/archive.js";
import type { Condition } from "../plan/condition.js";
import { CAN } from "../requests.js";
import type { Cells, Step } from "./projection.js";

/** The values of a record that are outcomes of conditions. `addTest` gives the position of one's column. */
export function testSteps(
  { tests = {}, archived, can, actions }: Selection,
  addTest: (condition: Condition) => number,
): Step[] {
  function test(condition: Condition): (cells: Cells) => boolean {
    const at = addTest(condition);
    return (cells) => cells[at] === "y";
  }

  const steps = Object.entries(tests).map(([key, condition]): Step => {
    const holds = test(condition);
    return (record, cells) => (record[key] = holds(cells));
  });
  if (archived) {
    const isArchived = test(archived.rows);
    steps.push((record, cells) => {
      if (archived.isNamed || isArchived(cells)) record[ARCHIVED] = isArchived(cells);
    });
  }
  if (can) {
    const [mayUpdate, mayDelete] = [test(can.update), test(can.delete)];
    steps.push((record, cells) => (record[CAN] = { update: mayUpdate(cells), delete: mayDelete(cells) }));
  }
  if (actions) {
    const all = Object.entries(actions).map(([name, rows]) => ({ name, isOpen: test(rows) }));
    steps.push(
      (record, cells) => (record[OPEN_ACTIONS] = all.flatMap(({ name, isOpen }) => (isOpen(cells) ? name : []))),
    );
  }
  return steps;
}
