import { vi } from 'vitest';

/** What an action such as `show` writes to the console. */
export async function printedBy(action) {
  const log = vi.spyOn(console, 'log').mockImplementation(() => undefined);
  try {
    await action();
    return log.mock.calls.map(([text]) => `${text}\n`).join('');
  } finally {
    log.mockRestore();
  }
}
