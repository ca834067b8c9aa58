// `sluice ui`: serves the runs that a history folder holds, and those that are adding to it now.
import { type Command, InvalidArgumentError } from 'commander';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { DEFAULT_UI_PORT } from '../settings.js';
import { logEvent } from '../stderr.js';
import { defaultHistory } from '../storage/history-folder.js';
import { serveUi } from '../ui/server.js';
import { historyFlag, parseWholeNumber, verboseFlag, withFlags } from './common-flags.js';
import { interruption } from './exit.js';

function parsePort(text: string): number {
  if (parseWholeNumber(text) <= 65_535) return Number(text);
  throw new InvalidArgumentError('It must be at most 65535.');
}

export function withUi(command: Command): Command {
  return withFlags(command, [historyFlag(), verboseFlag()])
    .description('Serve the web UI for recorded runs and schedules, until stopped.')
    .option('--port <port>', 'the first port to try; 0 is any free one', parsePort, DEFAULT_UI_PORT)
    .action(async ({ history = defaultHistory(), port }: { history?: string; port: number }) => {
      const signal = interruption();
      const served = await serveUi(port, { history: resolve(history) });
      if (!existsSync(history)) logEvent('warn', 'note', `Warning: nothing is recorded in ${resolve(history)} yet.`);
      logEvent('info', 'ui', `Web UI: ${served.url}`, { url: served.url });
      // The server itself holds no process.
      const holding = setInterval(() => undefined, 2 ** 30);
      if (!signal.aborted) await once(signal, 'abort');
      clearInterval(holding);
      await served.close();
    });
}
