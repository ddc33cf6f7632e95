import { type PageGrant, SharedPages } from '#worker/entry/tasks';
import { freeAddressSpace } from '../../machine.js';

/** A closed session's pages. The garbage collector is in no hurry over them, so the next session takes them over. */
let spare: WeakRef<SharedPages> | undefined;

/** A session's shared pages, made on first use. Where address space is scarce, exchanges go through files. */
export class SessionPages {
  private pages: SharedPages | undefined;
  private isOpen = false;

  grant(owner: number, limit: number): PageGrant | undefined {
    if (!this.isOpen) this.open();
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
    this.isOpen = true;
    this.pages = spare?.deref();
    spare = undefined;
    try {
      if (freeAddressSpace() === Number.POSITIVE_INFINITY) this.pages ??= new SharedPages();
    } catch {
      // The system has no room for them.
    }
  }
}
