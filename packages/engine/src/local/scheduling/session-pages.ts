import { type PageGrant, SharedPages } from '#worker/entry/tasks';

/** A closed session's pages. The garbage collector is in no hurry over them, so the next session takes them over. */
let spare: WeakRef<SharedPages> | undefined;

/** A session's shared pages, made on first use. Where the system refuses them, exchanges go through files. */
export class SessionPages {
  private pages: SharedPages | undefined;
  private isRefused = false;

  grant(owner: number, limit: number): PageGrant | undefined {
    if (!this.pages && !this.isRefused) this.open();
    return this.pages && { buffer: this.pages.buffer, owner, limit };
  }

  free(owner: number): void {
    this.pages?.free(owner);
  }

  /** Every owner's pages must be free. */
  close(): void {
    if (this.pages) spare = new WeakRef(this.pages);
    this.pages = undefined;
  }

  private open(): void {
    try {
      this.pages = spare?.deref() ?? new SharedPages();
      spare = undefined;
    } catch {
      this.isRefused = true;
    }
  }
}
