import { afterEach, beforeEach, vi } from 'vitest';

/** Keeps what each test of the file writes to stderr on this thread, and gives a function that returns it. */
export function captureStderr() {
  let spy;
  beforeEach(() => void (spy = vi.spyOn(process.stderr, 'write').mockReturnValue(true)));
  afterEach(() => spy.mockRestore());
  return () => spy.mock.calls.map(([text]) => text).join('');
}
