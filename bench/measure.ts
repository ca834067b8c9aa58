// What the benchmarks share in running and summing up.
import { buildSync } from 'esbuild';

/** The engines' scripts are compiled first, so that neither is timed while it compiles TypeScript. */
export function compile(entryPoints: string[], outdir: string): void {
  const external = ['sluice', 'sluice/*', '@duckdb/node-api', 'kafkajs'];
  buildSync({ entryPoints, external, outdir, bundle: true, format: 'esm', platform: 'node', tsconfigRaw: {} });
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}
