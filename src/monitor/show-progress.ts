// Shows how far long queries have come: a bar on a terminal, and a plain line now and then elsewhere.
import { formatBytes, formatCount, formatMillis, formatRoughly } from '../figures.js';
import type { Progress } from '../plan/backend.js';
import { drawStatusLine, logEvent, logsJson } from '../stderr.js';

const BAR_WIDTH = 20;
const LINE_MILLIS = 10_000;
/** A rate means little before this. */
const WARM_UP_MILLIS = 300;

/** A report, and when it came. */
export interface Sighting {
  readonly progress: Progress;
  readonly time: number;
}

export interface Pace {
  /** Of the input, from 0 to 1. */
  readonly share: number;
  readonly rowsPerSecond?: number;
  readonly millisLeft?: number;
}

function shareOf({ bytesRead, totalBytes, tasks }: Progress): number {
  return Math.min(1, (tasks?.done ?? bytesRead) / Math.max(tasks?.total ?? totalBytes, 1));
}

/** Nothing is known of the work that follows the reading, such as the merge of a sort. */
export function paceOf(first: Sighting, { progress, time }: Sighting): Pace {
  const [share, millis] = [shareOf(progress), time - first.time];
  const gained = share - shareOf(first.progress);
  if (millis < WARM_UP_MILLIS || gained <= 0 || share === 1) return { share };
  const rows = progress.rowsRead - first.progress.rowsRead;
  return {
    share,
    rowsPerSecond: rows > 0 ? (1000 * rows) / millis : undefined,
    millisLeft: (millis * (1 - share)) / gained,
  };
}

export function describePace(
  { rowsRead, bytesSpilled, tasks }: Progress,
  { share, rowsPerSecond, millisLeft }: Pace,
): string {
  return [
    tasks ? `${tasks.done} of ${tasks.total} tasks` : `${formatCount(rowsRead)} rows read`,
    rowsPerSecond !== undefined && `${formatRoughly(rowsPerSecond)} rows/s`,
    millisLeft !== undefined && `${formatMillis(1000 * Math.ceil(millisLeft / 1000))} left`,
    share === 1 && 'finishing',
    bytesSpilled > 0 && `${formatBytes(bytesSpilled)} spilled`,
  ]
    .filter(Boolean)
    .join(', ');
}

export function showProgress(): (progress: Progress) => void {
  const queries = new Map<number, { readonly first: Sighting; saidAt: number }>();
  return (progress) => {
    const [now, hasBar] = [{ progress, time: performance.now() }, process.stderr.isTTY && !logsJson()];
    if (progress.done) {
      queries.delete(progress.query);
      return drawStatusLine('');
    }
    const query = queries.get(progress.query) ?? { first: now, saidAt: now.time };
    queries.set(progress.query, query);
    const pace = paceOf(query.first, now);
    const [percent, text] = [Math.floor(100 * pace.share), describePace(progress, pace)];
    if (hasBar) {
      // There is one line, which the query that started last has.
      if (progress.query !== Math.max(...queries.keys())) return;
      const bar = '#'.repeat(Math.round(pace.share * BAR_WIDTH)).padEnd(BAR_WIDTH, '-');
      drawStatusLine(`[${bar}] ${String(percent).padStart(3)}%  ${text}`);
    } else if (now.time - query.saidAt >= LINE_MILLIS) {
      query.saidAt = now.time;
      logEvent('info', 'progress', `Query ${progress.query}: ${percent}%, ${text}`, {
        ...progress,
        done: undefined,
        ...pace,
      });
    }
  };
}
