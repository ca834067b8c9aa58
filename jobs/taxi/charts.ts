// Bar charts as SVG text, which need no script and no other file.

export interface Bar {
  readonly label: string;
  /** Stacked in order. Each takes its colour from the class `part-<index>`. */
  readonly parts: readonly number[];
  /** What the pointer shows. */
  readonly title: string;
}

const WIDTH = 960;
const CHARACTER_WIDTH = 7;

export function escaped(text: string): string {
  return text.replaceAll(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

const compact = new Intl.NumberFormat('en-US', {
  style: 'currency',
  currency: 'USD',
  notation: 'compact',
  minimumFractionDigits: 0,
  maximumFractionDigits: 2,
});

/** Refunds can outweigh fares, and a sum can be NaN. Neither has a length, but the tables have both. */
const lengthOf = (value: number): number => (value > 0 && value < Infinity ? value : 0);
const totalOf = ({ parts }: Bar): number => parts.reduce((sum, part) => sum + lengthOf(part), 0);
const longestOf = (bars: readonly Bar[]): number => bars.reduce((most, bar) => Math.max(most, totalOf(bar)), 1);
const at = (value: number): string => value.toFixed(1);

function stacked({ parts, title }: Bar, place: (from: number, length: number) => string): string {
  let from = 0;
  const rects = parts
    .map(lengthOf)
    .map((length, index) => `<rect class="part-${index}" ${place((from += length) - length, length)}/>`);
  return `<g><title>${escaped(title)}</title>${rects.join('')}</g>`;
}

function svg(name: string, height: number, content: readonly string[]): string {
  return `<svg viewBox="0 0 ${WIDTH} ${height}" role="img" aria-label="${escaped(name)}">\n${content.join('\n')}\n</svg>`;
}

/** 1, 2 or 5 times a power of ten, so that there are up to five. */
function tickStep(most: number): number {
  const power = 10 ** Math.floor(Math.log10(most / 5));
  return power * ([1, 2, 5].find((factor) => 5 * factor * power >= most) ?? 10);
}

export function columnChart(name: string, bars: readonly Bar[]): string {
  const [left, top, bottom] = [56, 10, 220];
  const step = tickStep(longestOf(bars));
  const ticks = Math.ceil(longestOf(bars) / step);
  const [scale, slot] = [(bottom - top) / (ticks * step), (WIDTH - left) / bars.length];
  const width = Math.min(0.76 * slot, 64);
  const every = Math.ceil((CHARACTER_WIDTH * (bars[0].label.length + 2)) / slot);
  const grid = Array.from({ length: ticks + 1 }, (_, tick) => {
    const y = bottom - tick * step * scale;
    return `<path d="M${left} ${at(y)}H${WIDTH}"/><text x="${left - 8}" y="${at(y + 4)}" text-anchor="end">${compact.format(tick * step)}</text>`;
  });
  const columns = bars.map((bar, index) => {
    const middle = left + (index + 0.5) * slot;
    const place = (from: number, length: number): string =>
      `x="${at(middle - width / 2)}" y="${at(bottom - (from + length) * scale)}" width="${at(width)}" height="${at(length * scale)}"`;
    const label = `<text x="${at(middle)}" y="${bottom + 18}" text-anchor="middle">${escaped(bar.label)}</text>`;
    return stacked(bar, place) + (index % every === 0 ? label : '');
  });
  return svg(name, bottom + 26, [...grid, ...columns]);
}

export function rowChart(name: string, bars: readonly Bar[]): string {
  const [left, slot, maxLabel] = [250, 24, 34];
  const scale = (WIDTH - left - 70) / longestOf(bars);
  const rows = bars.map((bar, index) => {
    const y = index * slot;
    const place = (from: number, length: number): string =>
      `x="${at(left + from * scale)}" y="${y + 3}" width="${at(length * scale)}" height="18"`;
    const label = bar.label.length > maxLabel ? `${bar.label.slice(0, maxLabel - 1)}…` : bar.label;
    const total = compact.format(bar.parts.reduce((sum, part) => sum + part, 0));
    return [
      `<text x="${left - 10}" y="${y + 16}" text-anchor="end">${escaped(label)}</text>`,
      stacked(bar, place),
      `<text x="${at(left + totalOf(bar) * scale + 8)}" y="${y + 16}">${total}</text>`,
    ].join('');
  });
  return svg(name, bars.length * slot, rows);
}
