// The servers that show a session or a history: the web UI, and the address for metrics. One that cannot start is a
// warning, and never fails the work.
import { messageOf } from '../errors.js';
import type { Address, Settings } from '../settings.js';
import { printNote } from '../stderr.js';
import type { SessionLog } from './session-log.js';

export interface Served {
  readonly url: string;
  close(): Promise<void>;
}

export interface Shown {
  readonly live?: SessionLog;
  readonly history?: string;
}

export interface Servers {
  serveUi(port: number, shown: Shown): Promise<Served>;
  serveMetrics(address: Address, shown: Shown): Promise<Served>;
}

function warnThat(loss: string): (error: unknown) => undefined {
  return (error) => {
    printNote(`Warning: ${loss}. ${messageOf(error)}`);
  };
}

export class Outlets {
  /** A script's own stderr is left alone unless a person is reading it. */
  announce = (url: string): void => (process.stderr.isTTY ? printNote(`Web UI: ${url}`) : undefined);
  private ui: Promise<Served | undefined> | undefined;
  private metrics: Promise<Served | undefined> | undefined;

  constructor(
    private readonly servers: Servers,
    private readonly shown: Shown,
  ) {}

  get isOpen(): boolean {
    return (this.ui ?? this.metrics) !== undefined;
  }

  /** What is open stays as it is. */
  open({ uiPort, metricsAddress }: Settings, servesUi: boolean): void {
    if (metricsAddress)
      this.metrics ??= this.servers.serveMetrics(metricsAddress, this.shown).catch(warnThat('metrics are not served'));
    if (servesUi)
      this.ui ??= this.servers
        .serveUi(uiPort, this.shown)
        .then((served) => (this.announce(served.url), served))
        .catch(warnThat('the web UI is not served'));
  }

  async uiUrl(): Promise<string | undefined> {
    return (await this.ui)?.url;
  }

  async close(): Promise<void> {
    const open = [this.ui, this.metrics];
    [this.ui, this.metrics] = [undefined, undefined];
    for (const served of open) await (await served)?.close();
  }
}
