// Temporal looks a zone up in the IANA database, by its exact name. Node also knows Java's names, and ignores case.

const REGION_AND_CITY =
  /^(Africa|America|Antarctica|Arctic|Asia|Atlantic|Australia|Europe|Indian|Pacific)(\/[A-Z][a-z]+([_-][A-Z][a-z]+)*)+$/;
const IANA_ABBREVIATIONS = /^(CET|EET|EST|GMT|HST|MET|MST|PRC|ROC|ROK|UCT|UTC|WET)$/i;

/** Whether Temporal has no zone of this name, in any letter case. Node must know it. */
export function isUnknownToTemporal(timeZone: string): boolean {
  return /^([a-z]{3}$|[+-]|SystemV\/)/i.test(timeZone) && !IANA_ABBREVIATIONS.test(timeZone);
}

/** The same zone under a name that Temporal has, if there is one. */
export function scheduleZoneOf(timeZone: string): string | undefined {
  if (REGION_AND_CITY.test(timeZone)) return timeZone;
  const canonical = new Intl.DateTimeFormat('en', { timeZone }).resolvedOptions().timeZone;
  const [, sign, hours] = /^([+-])(0\d|1[0-2]):00$/.exec(canonical) ?? [];
  // The names under Etc have the opposite sign.
  if (hours) return `Etc/GMT${sign === '+' ? '-' : '+'}${Number(hours)}`;
  return isUnknownToTemporal(canonical) ? undefined : canonical;
}
