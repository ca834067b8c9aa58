import fc from 'fast-check';
import { afterAll, vi } from 'vitest';

fc.configureGlobal({ seed: Number(process.env.SLUICE_SEED ?? 20_200_101) });

// Test files share a process. Each gets its own copy of the support modules, and leaves no mock behind.
vi.resetModules();
afterAll(() => {
  vi.restoreAllMocks();
  vi.useRealTimers();
  vi.unstubAllEnvs();
  vi.doUnmock('node:fs');
  vi.doUnmock('node:fs/promises');
});
