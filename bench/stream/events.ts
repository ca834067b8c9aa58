export const EVENT_SCHEMA = 'time TIMESTAMP, sent BIGINT, zone INT, amount DOUBLE';
const ZONES = 265;

/** Events as JSON, with the event time `millis`, and stamped with the clock. */
export function events(first: number, count: number, millis: number): string[] {
  const [time, sent] = [new Date(millis).toISOString(), Date.now()];
  return Array.from({ length: count }, (_, index) =>
    JSON.stringify({ time, sent, zone: (first + index) % ZONES, amount: ((first + index) % 5000) / 100 }),
  );
}
