// Applies a plan where DDL is not transactional, so that each change commits by itself.
import { record, settleUnfinished } from "../history.js";
import { defineBriefly, lockTimeoutOf, retryWhileBlocked } from "./lock-wait.js";
import { applyStep, type Begin, createsHistory, locksOf, naming, type Run } from "./run.js";
import { EARLIER_STAY, NOTHING_CHANGED } from "./step-failed.js";

export async function applyOneByOne(run: Run): Promise<void> {
  const { db, fingerprint, notes, lease, ddl } = run;
  const steps = run.steps.filter((step) => !createsHistory(step));
  const first = steps.find(({ statements }) => statements.length > 0);
  let made = 0;
  async function apply(begin: Begin): Promise<void> {
    await lease.renew();
    for (const step of run.steps.filter(createsHistory)) await applyStep(db, step, run);
    for (const note of notes) await record(db, fingerprint, note);
    for (const step of steps) {
      // Its entry comes first, so that the next run can tell what became of it.
      await record(db, fingerprint, step, false);
      // A trial of each table, so that one which is held stops the run before its first change, and not halfway.
      for (const { touch, step: needing } of step === first && steps.length > 1 ? locksOf(steps) : []) {
        begin(needing);
        await retryWhileBlocked(run, () =>
          defineBriefly(db, ddl.lockTable(touch.table, "all"), [touch], lockTimeoutOf(run)),
        );
      }
      begin(step);
      await retryWhileBlocked(run, () => applyStep(db, step, run));
      made++;
      await lease.renew();
      await settleUnfinished(db, true);
    }
  }
  await naming(run.steps[0], apply, () => (made === 0 ? NOTHING_CHANGED : EARLIER_STAY));
}
