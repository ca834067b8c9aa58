import type { Zone } from '../compute/time/zone.js';
import type { Udf } from '../compute/user-code.js';
import { quoted, SluiceError } from '../errors.js';
import type { Monitor } from '../monitor/monitor.js';
import type { Environment } from '../plan/analyzer/environment.js';
import type { Backend } from '../plan/backend.js';
import type { Plan } from '../plan/logical.js';
import { parseSettings, sessionZone, type Settings } from '../settings.js';

/** What runs a session's plans, and what watches them. */
export type Machinery = (settings: Settings) => { backend: Backend; monitor: Monitor };

/** What a session's frames, readers and writers share. */
export class Context {
  settings: Settings;
  readonly backend: Backend;
  readonly monitor: Monitor;

  /** By name in lower case: what each holds at this moment. */
  readonly tables = new Map<string, () => Plan>();

  /** By name in lower case. */
  readonly udfs = new Map<string, Udf>();

  constructor(
    public config: ReadonlyMap<string, string>,
    machinery: Machinery,
  ) {
    this.config = new Map(config);
    this.settings = parseSettings(config);
    ({ backend: this.backend, monitor: this.monitor } = machinery(this.settings));
  }

  get zone(): Zone {
    return sessionZone(this.settings);
  }

  get environment(): Environment {
    return { zone: this.zone, ansi: this.settings.ansi, tables: this.tables, udfs: this.udfs };
  }

  /** Gives a plan a name in SQL. */
  defineView(name: string, plan: Plan, replaces: boolean): void {
    if (!replaces && this.tables.has(name.toLowerCase()))
      throw new SluiceError(
        'INVALID_ARGUMENT',
        `There is a view ${quoted(name)} already. Replace it, or drop it first.`,
      );
    this.tables.set(name.toLowerCase(), () => plan);
  }

  /** Changes nothing if any entry is wrong. */
  configure(entries: Iterable<readonly [string, string]>): void {
    const config = new Map([...this.config, ...entries]);
    const settings = parseSettings(config);
    if (JSON.stringify(settings.cluster) !== JSON.stringify(this.settings.cluster))
      throw new SluiceError(
        'INVALID_CONFIG',
        'A session cannot move to or from a cluster. Stop it, or make another with create().',
      );
    [this.settings, this.config] = [settings, config];
    this.monitor.configure(settings);
  }
}
