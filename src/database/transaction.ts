import { invalidOption } from "../core/errors.js";
import { type Database, SAVEPOINT } from "./database.js";

const ENDINGS = {
  transaction: { commit: "COMMIT", rollBack: "ROLLBACK" },
  savepoint: { commit: `RELEASE ${SAVEPOINT}`, rollBack: `ROLLBACK TO ${SAVEPOINT}; RELEASE ${SAVEPOINT}` },
};

/** By the driver's handle. */
const RESERVED = new WeakMap<object, Transaction>();

/** One load's hold on a connection: `reserve`, `begin`, perhaps `commit`, and always `close`. */
export class Transaction {
  private readonly database: Database;
  private open: keyof typeof ENDINGS | undefined;

  constructor(database: Database) {
    this.database = database;
  }

  /** A second load would take the first one's transaction for its caller's, and share its fate. */
  reserve(): void {
    if (RESERVED.has(this.database.handle)) {
      throw invalidOption("Another load is running on this connection. Await it, or give each load its own.");
    }
    RESERVED.set(this.database.handle, this);
  }

  async begin(): Promise<void> {
    this.open = await this.database.begin();
  }

  async commit(): Promise<void> {
    if (this.open) await this.database.execute(ENDINGS[this.open].commit);
    this.open = undefined;
  }

  /** Undoes whatever is not committed. */
  async close(): Promise<void> {
    // This fails where the database has rolled back by itself, as it does for a lost connection or a full disk.
    if (this.open) await this.database.execute(ENDINGS[this.open].rollBack).catch(() => {});
    if (RESERVED.get(this.database.handle) === this) RESERVED.delete(this.database.handle);
  }
}
