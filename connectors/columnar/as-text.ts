// Stored types that Sluice has no twin for, and reads as strings.
import { ByteBuffer } from '../../src/compute/bytes.js';
import type { Kernel } from '../../src/compute/codegen/formula.js';
import { calling } from '../../src/compute/codegen/kernels.js';
import type { Exact } from '../../src/compute/exact.js';
import { SECONDS_PER_DAY } from '../../src/compute/time/calendar.js';

export function asText(spell: (stored: never) => string): Kernel {
  const out = new ByteBuffer();
  return calling((stored: never) => out.clear().appendText(spell(stored)));
}

export function timeOfDay(digits: number): Kernel {
  return asText((ticks: Exact) => timeText(ticks, digits));
}

/** `digits` says how many of the ticks' digits are a fraction of a second. Such text sorts as the times do. */
function timeText(ticks: Exact, digits: number): string {
  const seconds = Math.floor(Number(ticks) / 10 ** digits);
  if (seconds < 0 || seconds > SECONDS_PER_DAY) throw new Error('a time of day is out of range');
  const clock = [seconds / 3600, (seconds / 60) % 60, seconds % 60].map((part) =>
    `${Math.floor(part)}`.padStart(2, '0'),
  );
  const fraction = `.${`${Number(ticks) % 10 ** digits}`.padStart(digits, '0')}`;
  return clock.join(':') + fraction.replace(/\.?0*$/, '');
}
