const SLOTS = 4096;

/** Remembers what a function gives for the days that it has seen. A column seldom spans more than some years. */
export function cachedByDay(compute: (day: number) => number): (day: number) => number {
  // Each slot starts with a day that belongs in another.
  const days = Int32Array.from({ length: SLOTS }, (_, slot) => slot + 1);
  const results = new Float64Array(SLOTS);
  return (day) => {
    const slot = day & (SLOTS - 1);
    if (days[slot] !== day) [days[slot], results[slot]] = [day, compute(day)];
    return results[slot];
  };
}
