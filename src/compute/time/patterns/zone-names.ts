// Names of time zones, such as `PDT` and `Central European Summer Time`.
import { findZone, MAX_DATE_SECONDS, type Zone } from '../zone.js';

/** Each locale knows the abbreviations of its own part of the world, and has `GMT+9` for the others. */
const LOCALES = ['en-US', 'en-GB', 'en-AU', 'en-IN', 'en-SG', 'en-HK', 'en-ZA', 'ja-JP'];

/** What a zone is called at an instant. A plain offset has no name but its id. */
export function zoneName(zone: Zone, instant: number, length: 'short' | 'long'): string {
  if (/^(?:UTC|GMT|UT)?[+-]/.test(zone.id)) return zone.id;
  const date = 1000 * Math.max(-MAX_DATE_SECONDS, Math.min(instant, MAX_DATE_SECONDS));
  const nameIn = (locale: string): string =>
    new Intl.DateTimeFormat(locale, { timeZone: zone.id === 'UT' ? 'UTC' : zone.id, timeZoneName: length })
      .formatToParts(date)
      .find(({ type }) => type === 'timeZoneName')?.value ?? zone.id;
  return nameIn(LOCALES.find((locale) => /^[A-Za-z ]+$/.test(nameIn(locale))) ?? LOCALES[0]);
}

const ABBREVIATIONS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    'America/New_York': ['EST', 'EDT'],
    'America/Chicago': ['CST', 'CDT'],
    'America/Denver': ['MST', 'MDT'],
    'America/Los_Angeles': ['PST', 'PDT'],
    'America/Anchorage': ['AKST', 'AKDT'],
    'America/Halifax': ['AST', 'ADT'],
    'Europe/London': ['BST'],
    'Europe/Lisbon': ['WET', 'WEST'],
    'Europe/Paris': ['CET', 'CEST'],
    'Europe/Bucharest': ['EET', 'EEST'],
    'Europe/Moscow': ['MSK'],
    'Asia/Hong_Kong': ['HKT'],
    'Asia/Singapore': ['SGT'],
    'Asia/Seoul': ['KST'],
    'Australia/Sydney': ['AEST', 'AEDT'],
    'Pacific/Auckland': ['NZST', 'NZDT'],
  }).flatMap(([region, names]) => names.map((name) => [name, region] as const)),
);

/** As in Spark, an abbreviation stands for its region in any season: `EST` in July is New York's summer time. */
export function zoneCalled(name: string): Zone | undefined {
  return findZone(ABBREVIATIONS.get(name.toUpperCase()) ?? name);
}
