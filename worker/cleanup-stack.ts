/** Closes what has been opened, last first. */
export class CleanupStack {
  private readonly closers: (() => unknown)[] = [];

  add(close: () => unknown): void {
    this.closers.push(close);
  }

  /** One that fails does not keep the others from running. */
  async run(): Promise<void> {
    const close = this.closers.pop();
    if (!close) return;
    try {
      await close();
    } finally {
      await this.run();
    }
  }
}
