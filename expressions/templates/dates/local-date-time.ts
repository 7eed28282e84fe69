export const MILLISECONDS = { second: 1000, minute: 60_000, hour: 3_600_000, day: 86_400_000, week: 604_800_000 };

export interface DateFields {
  year: number;
  month: number;
  day: number;
  hour?: number;
  minute?: number;
  second?: number;
  millisecond?: number;
}

/** A date and time without a time zone, like Java's class of that name. */
export class LocalDateTime {
  /** Its UTC fields hold the local date and time, which keeps the host's zone out of all arithmetic. */
  readonly clock: Date;

  constructor(readonly time: number) {
    this.clock = new Date(time);
  }

  /** Gives `undefined` for a date or time that does not exist, such as 30 February. */
  static of(fields: DateFields): LocalDateTime | undefined {
    const { year, month, day, hour = 0, minute = 0, second = 0, millisecond = 0 } = fields;
    const clock = new Date(startOfDay(year, month, day));
    if (clock.getUTCMonth() !== month - 1 || clock.getUTCDate() !== day) return undefined;
    if (hour > 23 || minute > 59 || second > 59) return undefined;
    const time = clock.setUTCHours(hour, minute, second, millisecond);
    return Number.isNaN(time) ? undefined : new LocalDateTime(time);
  }

  get millisecondOfDay(): number {
    return this.time - Math.floor(this.time / MILLISECONDS.day) * MILLISECONDS.day;
  }

  /** Monday is 1 and Sunday is 7. */
  get weekday(): number {
    return this.clock.getUTCDay() || 7;
  }

  get dayOfYear(): number {
    return Math.floor((this.time - startOfDay(this.clock.getUTCFullYear(), 1, 1)) / MILLISECONDS.day) + 1;
  }

  /** As in Java, seconds and their fraction are left out if they are zero. */
  toString(): string {
    return this.clock.toISOString().replace(/(:00)?\.000Z$|Z$/, '');
  }
}

/** Unlike `Date.UTC`, it takes the years 0 to 99 as they are. */
export function startOfDay(year: number, month: number, day: number): number {
  return new Date(0).setUTCFullYear(year, month - 1, day);
}
