// Lengths of time written as Spark writes them: `10 minutes`, `1 hour 30 minutes`.

export const UNIT_MICROS: ReadonlyMap<string, number> = new Map(
  Object.entries({ microsecond: 1, millisecond: 1e3, second: 1e6, minute: 6e7, hour: 36e8, day: 864e8, week: 6048e8 }),
);

export const DURATION_FORM = "a length of time such as '30 seconds' or '1 hour 30 minutes', in units up to weeks";

/** In microseconds, or `undefined` if the text is no such length. */
export function parseDuration(text: string): number | undefined {
  const words = text
    .trim()
    .toLowerCase()
    .replace(/^interval\s+/, '')
    .split(/\s+/);
  let total = words.length % 2 === 0 ? 0 : NaN;
  for (let at = 0; at + 1 < words.length; at += 2) {
    const amount = /^\d+(\.\d+)?$/.test(words[at]) ? Number(words[at]) : NaN;
    total += Math.round(amount * (UNIT_MICROS.get(words[at + 1].replace(/s$/, '')) ?? NaN));
  }
  return total < 2 ** 51 ? total : undefined;
}

/** In the largest unit that it is a whole number of. */
export function formatDuration(micros: number): string {
  const [unit, size] = [...UNIT_MICROS].findLast(([, length]) => micros % length === 0 && micros !== 0) ?? [
    'second',
    1,
  ];
  return `${micros / size} ${unit}${micros === size ? '' : 's'}`;
}
