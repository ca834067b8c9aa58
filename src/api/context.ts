import type { Zone } from '../compute/time/zone.js';
import type { Backend } from '../plan/backend.js';
import type { Plan } from '../plan/logical.js';
import { parseSettings, sessionZone, type Settings } from '../settings.js';

/** What a session's frames, readers and writers share. */
export class Context {
  config: ReadonlyMap<string, string> = new Map();
  settings: Settings = parseSettings(this.config);

  /** By name in lower case: what each holds at this moment. */
  readonly tables = new Map<string, () => Plan>();

  constructor(readonly backend: Backend) {}

  get zone(): Zone {
    return sessionZone(this.settings);
  }

  /** Changes nothing if any entry is wrong. */
  configure(entries: Iterable<readonly [string, string]>): void {
    const config = new Map([...this.config, ...entries]);
    this.settings = parseSettings(config);
    this.config = config;
  }
}
