import { MILLISECONDS } from '../../expressions/templates/dates/local-date-time';
import { hostZone, toZone, type Zone } from '../../expressions/templates/dates/zones';
import type { Reader, Setting } from '../reading/reader';
import { isUnknownToTemporal, scheduleZoneOf } from '../schedule-zone';

/** Warns of what a Temporal Schedule does with this time and zone. `runAt` holds its cron expression. */
export function checkRunAt(runAt: Setting, timeZone: Setting | undefined, reader: Reader): void {
  if (timeZone && isUnknownToTemporal(timeZone.value)) {
    const known = scheduleZoneOf(timeZone.value);
    const shown = timeZone.fromEnvironment ? 'the zone that Node takes it for' : known;
    const outcome = known ? `runAt counts in ${shown}` : 'runAt gets no Schedule';
    const remedy = 'Give timeZone as a region and city, such as Europe/Vienna.';
    reader.warn(timeZone, `Temporal has no time zone ${timeZone.shown}, so ${outcome}. ${remedy}`);
  }
  const [minute = 0, hour = 0] = runAt.value.split(' ').map(Number);
  const time = hour * MILLISECONDS.hour + minute * MILLISECONDS.minute;
  const counts = occurrencesAtClockChanges(time, timeZone ? toZone(timeZone.value) : hostZone());
  const faults = [
    ...(counts.includes(0) ? ['is skipped when the clocks go forward, so the source is not read on that day'] : []),
    ...(counts.includes(2) ? ['comes twice when they go back, so it may be read twice'] : []),
  ];
  if (faults.length > 0)
    reader.warn(runAt, `${runAt.key} ${runAt.shown} ${faults.join(', and ')}. Choose another time, such as 04:30.`);
}

/** How often the clocks show this time of day, on each day of the coming year that lies around a change. */
function occurrencesAtClockChanges(time: number, zone: Zone): number[] {
  const { day } = MILLISECONDS;
  const today = Math.floor(Date.now() / day) * day;
  const days = Array.from({ length: 372 }, (_, index) => today + index * day + time);
  return days.flatMap((local) => {
    const offsets = new Set([zone.offsetAt(local - day), zone.offsetAt(local + day)]);
    return offsets.size > 1 ? [...offsets].filter((offset) => zone.offsetAt(local - offset) === offset).length : [];
  });
}
