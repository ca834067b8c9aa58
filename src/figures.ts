// Counts, sizes and lengths of time as people read them, in the terminal and in the web UI.

export function formatCount(count: number): string {
  // `toLocaleString` takes milliseconds to start.
  return String(Math.round(count)).replace(/\B(?=(\d{3})+$)/g, ',');
}

export function counted(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;
}

function scaled(value: number, step: number, units: readonly string[]): string {
  let [amount, unit] = [value, 0];
  for (; Math.abs(amount) >= 999.5 && unit < units.length - 1; unit++) amount /= step;
  return `${Number(amount.toFixed(Math.abs(amount) < 99.95 ? 1 : 0))}${units[unit]}`;
}

/** `1.2M` */
export function formatRoughly(count: number): string {
  return scaled(count, 1000, ['', 'k', 'M', 'B', 'T']);
}

export function formatBytes(bytes: number): string {
  return scaled(Math.round(bytes), 1024, [' B', ' KiB', ' MiB', ' GiB', ' TiB']);
}

export function formatMillis(millis: number): string {
  if (millis < 999.5) return `${Number(millis.toFixed(millis < 10 ? 1 : 0))} ms`;
  if (millis < 59_950) return `${Number((millis / 1000).toFixed(1))} s`;
  const seconds = Math.round(millis / 1000);
  if (seconds < 3600) return `${Math.floor(seconds / 60)} min ${seconds % 60} s`;
  const minutes = Math.round(seconds / 60);
  if (minutes < 48 * 60) return `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
  return `${Math.round(minutes / 1440)} days`;
}
