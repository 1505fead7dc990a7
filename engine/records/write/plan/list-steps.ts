import { oncePerAction } from "../../once-per-action.js";
import { JUDGE_BEFORE_RULE, NOTE_MOVES, STORE_ROOT_PARENT } from "../../tree/steps.js";
import { CHECK_ARCHIVE_RULE } from "../archive/archive-rule.js";
import { NAME_ARCHIVED_HOLDER } from "../archive/held-values.js";
import { reachedByDelete } from "../cascade/referrers.js";
import { REQUIRE_ROLLBACK_FOR_LINKS } from "../execute/require-rollback.js";
import { DELETE } from "../rows/delete.js";
import { INSERT } from "../rows/insert.js";
import { UPDATE } from "../rows/update.js";
import { CHECK_CASELESS_KEYS } from "../steps/caseless-keys.js";
import { LOCK_CURRENT } from "../steps/current.js";
import { CHECK_FIELD_RULES, KEEP_DIFFERENCES } from "../steps/differences.js";
import { DRAW_IDS } from "../steps/draw-ids.js";
import { CALL_BEFORE_HOOK } from "../steps/hooks.js";
import { CHECK_JSON_WHOLES } from "../steps/json-wholes.js";
import { WRITE_LINKS } from "../steps/links.js";
import { CHECK_LOCK_VERSION } from "../steps/lock-version.js";
import { LOCK_PARENT, RAISE_PARENT_VERSION } from "../steps/parent-version.js";
import { READ_BACK } from "../steps/read-back.js";
import { RECORD_CHANGES } from "../steps/record-changes.js";
import { FIND_REDIRECTED } from "../steps/redirects.js";
import { CHECK_REFERENCES } from "../steps/references.js";
import { SHARE_COLUMNS, SHARE_HOOK_COLUMNS } from "../steps/shared-columns.js";
import type { AfterStep, BeforeStep, Guard, RowWriter, WriteStep } from "../steps/step.js";
import { AVOID_TRIGGERS } from "../steps/triggers.js";
import { CHECK_UNENFORCED_KEY, REFUSE_SHARED_ID } from "../steps/unenforced-key.js";
import { VALIDATE } from "../steps/validate.js";
import { INHERIT_TENANT, KEEP_TENANTS_APART } from "../tenants/steps.js";

/** In the order in which they run. */
export interface Steps {
  readonly guards: readonly Guard[];
  readonly before: readonly BeforeStep[];
  readonly rows: RowWriter;
  readonly after: readonly AfterStep[];
  /** Such a write shares no statement, and no later one moves ahead of it. */
  readonly runsAlone: boolean;
}

const ROW_WRITERS = { create: INSERT, update: UPDATE, delete: DELETE };

/** The features' steps stand closest to the rows. */
const inOrder = (ofFeatures: readonly WriteStep[]): WriteStep[] => [
  AVOID_TRIGGERS,
  LOCK_PARENT,
  LOCK_CURRENT,
  CHECK_FIELD_RULES,
  CHECK_ARCHIVE_RULE,
  INHERIT_TENANT,
  SHARE_COLUMNS,
  CALL_BEFORE_HOOK,
  SHARE_HOOK_COLUMNS,
  VALIDATE,
  STORE_ROOT_PARENT,
  KEEP_DIFFERENCES,
  CHECK_LOCK_VERSION,
  REQUIRE_ROLLBACK_FOR_LINKS,
  CHECK_JSON_WHOLES,
  NOTE_MOVES,
  CHECK_REFERENCES,
  KEEP_TENANTS_APART,
  NAME_ARCHIVED_HOLDER,
  CHECK_CASELESS_KEYS,
  CHECK_UNENFORCED_KEY,
  REFUSE_SHARED_ID,
  DRAW_IDS,
  FIND_REDIRECTED,
  ...ofFeatures,
  WRITE_LINKS,
  RAISE_PARENT_VERSION,
  JUDGE_BEFORE_RULE,
  READ_BACK,
  RECORD_CHANGES,
];

export const stepsOf = oncePerAction(({ writeSteps }, { resource, action }): Steps => {
  const touched = action === "delete" ? reachedByDelete(resource) : [resource];
  const steps = inOrder(writeSteps).filter((step) => touched.some((one) => step.covers(one, action)));
  const guards = steps.filter((step) => step.stage === "around");
  const before = steps.filter((step) => step.stage === "before");
  const after = steps.filter((step) => step.stage === "after");
  const runsAlone = guards.length > 0 || before.some((step) => step.runsAlone);
  return { guards, before, rows: ROW_WRITERS[action], after, runsAlone };
});
