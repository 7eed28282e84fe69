/** A map whose entries expire a fixed time after they were last set. They are removed on access, not by a timer. */
export class ExpiringMap<V> {
  private readonly entries = new Map<string, { value: V; until: number }>();

  constructor(
    readonly lifetimeMs: number,
    private readonly onExpiry?: (value: V) => void,
  ) {}

  get size(): number {
    this.sweep();
    return this.entries.size;
  }

  set(key: string, value: V): void {
    this.take(key);
    this.entries.set(key, { value, until: Date.now() + this.lifetimeMs });
  }

  get(key: string): V | undefined {
    this.sweep();
    return this.entries.get(key)?.value;
  }

  take(key: string): V | undefined {
    const value = this.get(key);
    this.entries.delete(key);
    return value;
  }

  values(): V[] {
    this.sweep();
    return [...this.entries.values()].map(({ value }) => value);
  }

  private sweep(): void {
    for (const [key, { value, until }] of this.entries) {
      if (until > Date.now()) return;
      this.entries.delete(key);
      this.onExpiry?.(value);
    }
  }
}
