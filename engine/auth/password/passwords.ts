import { randomBytes } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import type { SecuritySettings } from "../../config/read-security.js";
import type { Executor } from "../../db/database.js";
import type { Log } from "../../log.js";
import type { AccountsModel } from "../../model/accounts-model.js";
import type { ApiError } from "../../model/errors.js";
import { bcryptProblem } from "../../model/fields/password.js";
import { invalidInput, type Message, msg } from "../../model/message.js";
import { tableName } from "../../model/table-ref.js";
import { BCRYPT_LENGTH, hashWithBcrypt } from "../hashes/bcrypt.js";
import { hashQueue } from "../hashes/hash-queue.js";
import { readHash } from "../hashes/read-hash.js";
import { hashWithScrypt, OWN_FORM, OWN_LENGTH, OWN_MEMORY_BYTES } from "../hashes/scrypt.js";
import type { StoredHash } from "../hashes/stored-hash.js";
import { FailurePace } from "./failure-pace.js";
import { noPasswordValue } from "./no-password.js";
import { readDoubtfulHashes, readOthersHashes, readPasswordWidth } from "./password-column.js";
import { sharedFormOf } from "./shared-form.js";

const BCRYPT_PREFIX = "{bcrypt}";
const WEAK_ADVICE = "Set ALLOW_WEAK_PASSWORD_HASHES=true to let them in, or give them new passwords.";

export function generatePassword(): string {
  return randomBytes(12).toString("hex");
}

export function hashInOwnForm(secret: string): Promise<string> {
  return hashQueue.run("write", OWN_MEMORY_BYTES, () => hashWithScrypt(secret));
}

/** Verifies the accounts' passwords, and hashes new ones in the best form that their table allows. */
export class Passwords {
  readonly #pace = new FailurePace();
  readonly #provided = new WeakMap<Executor, { password: string; hash: string }>();
  #width: number | undefined;

  constructor(
    private readonly db: Executor,
    private readonly accounts: AccountsModel,
    private readonly settings: SecuritySettings,
    private readonly log: Log,
  ) {}

  /** Whatever is stored, a failure takes as long as one hash in Haricot's form and one in the slowest other form. */
  async matches(password: string, stored: string | null, log = this.log): Promise<boolean> {
    const hash = password === "" ? undefined : this.#usable(stored, log);
    // One turn in the queue for both hashes, so that no failure waits twice, and waiting is not timed as hashing.
    const memoryBytes = Math.max(hash?.memoryBytes ?? 0, OWN_MEMORY_BYTES);
    const { matches, otherFormMs } = await hashQueue.run("check", memoryBytes, () => this.#verify(password, hash));
    if (!matches) await sleep(this.#pace.remainingAfter(otherFormMs));
    return matches;
  }

  /** Gives a transaction a hash that was made before it began, so that it does not wait for one. */
  provide(transaction: Executor, password: string, hash: string): void {
    this.#provided.set(transaction, { password, hash });
  }

  /** `db` is the open transaction, if there is one: there may be no second connection. */
  async hash(password: string, db: Executor): Promise<string> {
    const provided = this.#provided.get(db);
    if (provided?.password === password && this.#provided.delete(db)) return provided.hash;
    if (await this.#writesOwnForm(db)) return hashInOwnForm(password);
    const form = sharedFormOf(await readOthersHashes(db, this.accounts));
    // Only where it is known that another application verifies them may hashes be weak, or be refused.
    const mustFit = this.#isShared && this.accounts.users.existing;
    if (form.kind === "like" && this.#isShared && (mustFit || !form.hash.weak)) {
      if (form.hash.weak && !this.settings.allowWeakHashes) {
        throw this.#refusal(
          msg`password.weakForm: The other application keeps ${{ form: form.hash.form }} hashes, which are weak. Set ALLOW_WEAK_PASSWORD_HASHES=true to write those, or SHARED_ACCOUNTS=false to write hashes that it cannot read.`,
        );
      }
      return hashQueue.run("write", form.hash.memoryBytes ?? 0, () => form.hash.another(password));
    }
    if (form.kind === "unknown" && mustFit) {
      throw this.#refusal(
        msg`password.unknownForm: The other application keeps passwords in a form that Haricot cannot write. Set them there, or set SHARED_ACCOUNTS=false to write hashes that it cannot read.`,
      );
    }
    return this.#hashWithBcrypt(password, form.kind === "bcrypt" && form.prefixed);
  }

  /** What is stored for an account that has no password, cut to the column's width. */
  async none(db: Executor): Promise<string> {
    this.#width ??= await readPasswordWidth(db, this.accounts);
    return noPasswordValue().slice(0, this.#width);
  }

  async shouldUpgrade(stored: string | null): Promise<boolean> {
    return readHash(stored)?.form !== OWN_FORM && this.#writesOwnForm(this.db);
  }

  /** Tells the operator of accounts that cannot sign in as things stand. */
  async reportStoredForms(): Promise<void> {
    const hashes = (await readDoubtfulHashes(this.db, this.accounts)).map(readHash);
    const weak = hashes.flatMap((hash) => (hash?.weak ? [hash.form] : []));
    const unknown = hashes.filter((hash) => hash === undefined).length;
    if (weak.length > 0 && !this.settings.allowWeakHashes) {
      const forms = [...new Set(weak)].toSorted().join(", ");
      const message = `Some accounts have weak password hashes (${forms}), and cannot sign in. ${WEAK_ADVICE}`;
      this.log.warn(message, { accounts: weak.length });
    }
    if (unknown > 0) {
      const advice = "Give them new ones with haricot user passwd.";
      this.log.warn(`Some accounts have passwords stored in an unknown form. ${advice}`, { accounts: unknown });
    }
  }

  get #isShared(): boolean {
    return this.settings.sharedAccounts ?? this.accounts.users.existing;
  }

  #refusal(message: Message): ApiError {
    return invalidInput({ [this.accounts.password.name]: message });
  }

  async #hashWithBcrypt(password: string, othersHavePrefixes: boolean): Promise<string> {
    const { users, password: field } = this.accounts;
    const width = this.#width ?? Infinity;
    if (width < BCRYPT_LENGTH) {
      // The next attempt looks again, by when the column may be wider.
      this.#width = undefined;
      const column = `${tableName(users.table)}.${field.column}`;
      throw this.#refusal(
        users.existing
          ? msg`password.narrowExistingColumn: The column ${{ column }} holds ${{ width }} characters, too few for a safe hash. Widen it to 100 with SQL.`
          : msg`password.narrowColumn: The column ${{ column }} holds ${{ width }} characters, too few for a safe hash. Widen it with haricot migrate.`,
      );
    }
    const problem = bcryptProblem(password);
    if (problem) throw this.#refusal(problem);
    const prefixed = othersHavePrefixes && width >= BCRYPT_PREFIX.length + BCRYPT_LENGTH;
    return (prefixed ? BCRYPT_PREFIX : "") + (await hashQueue.run("write", 0, () => hashWithBcrypt(password)));
  }

  async #verify(password: string, hash: StoredHash | undefined): Promise<{ matches: boolean; otherFormMs: number }> {
    const isOwn = hash?.form === OWN_FORM;
    const startedAt = performance.now();
    const matches = (await hash?.matches(password)) ?? false;
    const otherFormMs = isOwn ? 0 : performance.now() - startedAt;
    if (hash && !isOwn) this.#pace.record(hash.form, otherFormMs);
    // Real work, and not a pause, so that a busy machine slows all failures alike.
    if (!matches && !isOwn) await hashWithScrypt(password);
    return { matches, otherFormMs };
  }

  async #writesOwnForm(db: Executor): Promise<boolean> {
    this.#width ??= await readPasswordWidth(db, this.accounts);
    return !this.#isShared && this.#width >= OWN_LENGTH;
  }

  #usable(stored: string | null, log: Log): StoredHash | undefined {
    const hash = readHash(stored);
    if (!hash?.weak || this.settings.allowWeakHashes) return hash;
    log.warn(`An account with a weak password hash cannot sign in. ${WEAK_ADVICE}`);
    return undefined;
  }
}
