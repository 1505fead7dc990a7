// What must hold after the races, going by their responses.
import { isDeepStrictEqual } from "node:util";

const byId = (rows) => new Map(rows.map((row) => [row.id, row]));
const isThere = ({ moved, restored }) => moved || Boolean(restored);

function loggedActions({ log }) {
  const actions = new Map();
  for (const { table_name, record_id, action } of log) {
    const key = `${table_name} ${record_id}`;
    actions.set(key, [...(actions.get(key) ?? []), action]);
  }
  return (table, id) => actions.get(`${table} ${id}`) ?? [];
}

function* movesHold({ task }, { races }) {
  const tasks = byId(task);
  for (const race of races.filter(({ moved }) => moved)) {
    const row = tasks.get(race.task);
    if (row?.project_id !== race.other || row.name !== race.name)
      yield `Task ${race.task} was moved to project ${race.other}, and is ${JSON.stringify(row)}.`;
  }
}

/** What a cascade reached is gone, with its history, unless it was restored, and nothing else is. */
function* cascadesAreWhole(tables, { races }) {
  const actionsOf = loggedActions(tables);
  const rows = { project: byId(tables.project), task: byId(tables.task), note: byId(tables.note) };
  const pins = byId(tables.pin);
  for (const race of races) {
    const wanted = [
      ["project", race.project, !race.deleted || Boolean(race.restored)],
      ["task", race.task, isThere(race)],
      ["task", race.siblingId, Boolean(race.restored)],
      ["note", race.noteId, isThere(race)],
    ];
    for (const [table, id, stays] of wanted.filter(([, id]) => id !== undefined)) {
      if (rows[table].has(id) !== stays) yield `The ${table} ${id} is ${stays ? "gone" : "still there"}.`;
      else if (!stays && actionsOf(table, id).at(-1) !== "delete") yield `The ${table} ${id} went with no history.`;
    }
    const pointsTo = pins.get(race.pin)?.task_id;
    if (pointsTo !== (race.pinned && isThere(race) ? race.task : null)) yield `Pin ${race.pin} points to ${pointsTo}.`;
  }
  const noted = new Set(races.map(({ noteId }) => noteId));
  for (const { id } of tables.note) if (!noted.has(id)) yield `Note ${id} was not acknowledged.`;
}

function* linksHold({ task_label }, { races }) {
  const wanted = races.filter((race) => race.linked && isThere(race)).map(({ task, label }) => `${task} to ${label}`);
  const found = task_label.map(({ task_id, label_id }) => `${task_id} to ${label_id}`);
  const [all, there] = [new Set(wanted), new Set(found)];
  for (const link of wanted) if (!there.has(link)) yield `The link from task ${link} is gone.`;
  for (const link of found) if (!all.delete(link)) yield `There is a link from task ${link} too many.`;
}

/** A restored record is as the last acknowledged write left it, and came back once. */
function* restoresHold(tables, { races }) {
  const [tasks, actionsOf] = [byId(tables.task), loggedActions(tables)];
  for (const { task, project, name } of races.filter(({ restored }) => restored)) {
    const row = tasks.get(task);
    if (!isDeepStrictEqual({ ...row }, { id: task, name, project_id: project }))
      yield `Task ${task} was restored as ${JSON.stringify(row)}.`;
    if (!isDeepStrictEqual(actionsOf("task", task).slice(-2), ["delete", "restore"]))
      yield `Task ${task} has the history ${actionsOf("task", task)}.`;
  }
}

/** Harm to the first race that fits. Undefined where none does. */
const inRace = (fits, harm) => (ledger) => {
  const race = ledger.races.find(fits);
  return race && harm(race);
};
const [wasMoved, wasRestored] = [({ moved }) => moved, ({ restored }) => restored];
const lostItsNote = (race) => !isThere(race) && race.noteId !== undefined;

/** Each check, with harm that it must notice. */
export const RACE_CHECKS = [
  [movesHold, inRace(wasMoved, ({ task }) => `delete from task where id = ${task}`)],
  [
    cascadesAreWhole,
    inRace(lostItsNote, ({ noteId, task }) => `insert into note (id, name, task_id) values (${noteId}, 'x', ${task})`),
  ],
  [
    cascadesAreWhole,
    inRace(
      lostItsNote,
      ({ noteId }) =>
        `delete from haricot_change where table_name = 'note' and action = 'delete' and record_id = '${noteId}'`,
    ),
  ],
  [
    cascadesAreWhole,
    inRace(
      (race) => !isThere(race),
      ({ pin, task }) => `update pin set task_id = ${task} where id = ${pin}`,
    ),
  ],
  [
    linksHold,
    inRace(
      (race) => race.linked && isThere(race),
      ({ task }) => `delete from task_label where task_id = ${task}`,
    ),
  ],
  [linksHold, inRace(Boolean, ({ task }) => `insert into task_label (task_id, label_id) values (${task}, 0)`)],
  [restoresHold, inRace(wasRestored, ({ task }) => `update task set name = 'older' where id = ${task}`)],
  [
    restoresHold,
    inRace(
      wasRestored,
      ({ task }) =>
        `delete from haricot_change where table_name = 'task' and action = 'restore' and record_id = '${task}'`,
    ),
  ],
];
