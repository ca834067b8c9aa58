import type { StreamView } from '../monitor/views.js';
import type { Catalog } from './catalog.js';

/** A stream that is started again under its name takes the place of the earlier one. */
export function latestStreams(streams: readonly StreamView[]): StreamView[] {
  return [...new Map(streams.map((stream) => [stream.name, stream])).values()];
}

/** It fails only for what a restart may mend. A scheduled run that failed has had its retries, and is in the metrics. */
export function healthOf(catalog: Catalog): { status: 'ok' | 'failed'; failedStreams: string[] } {
  const failed = latestStreams(catalog.live()?.streams ?? []).filter(({ status }) => status === 'failed');
  return { status: failed.length > 0 ? 'failed' : 'ok', failedStreams: failed.map(({ name }) => name) };
}
