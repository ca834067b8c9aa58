// A session's configuration: text by key, as Spark keeps it, and the checked values that the engine reads.
import { tmpdir, totalmem } from 'node:os';
import { resolve } from 'node:path';
import { findZone, type Zone } from './compute/time/zone.js';
import { quoted, SluiceError, suggest } from './errors.js';
import { type Cluster, MASTER_FORM, parseMaster } from './master.js';
import { DURATION_FORM, parseDuration } from './types/duration.js';

export interface Address {
  readonly host: string;
  readonly port: number;
}

export interface Settings {
  readonly threads: number;
  readonly timeZone: string;
  readonly ansi: boolean;
  readonly optimizes: boolean;
  /** Unset means one for each thread that the query uses. */
  readonly shufflePartitions: number | undefined;
  readonly minScanPartitions: number;
  /** Negative turns broadcast joins off. */
  readonly broadcastBytes: number;
  readonly memoryBytes: number;
  readonly spillFolder: string;
  /** Unset means the memory budget, or 64 MiB if that is more. Zero turns the limit off. */
  readonly maxResultBytes: number | undefined;
  readonly partitionOverwriteMode: 'static' | 'dynamic';
  readonly infersPartitionTypes: boolean;
  readonly batchRows: number;
  readonly minBytesPerThread: number;
  /** How many attempts a query gets when workers die. */
  readonly maxFailures: number;
  readonly appName: string | undefined;
  /** Names the session's recording. Unset means a new name. */
  readonly appId: string | undefined;
  /** Unset means only while a stream runs. */
  readonly servesUi: boolean | undefined;
  readonly uiPort: number;
  readonly showsProgress: boolean;
  /** The folder that keeps a recording of the session, for `sluice ui`. */
  readonly history: string | undefined;
  readonly maxRecordings: number;
  /** Where `/metrics` and `/health` are served apart from the UI. */
  readonly metricsAddress: Address | undefined;
  /** Set if queries run on Spark, to which the rest apply. */
  readonly cluster?: Cluster;
  /** The keys that the user has set, known or not. */
  readonly given: Readonly<Record<string, string>>;
  readonly executorNode: string;
  readonly reconnectMillis: number;
  readonly javaTraces: boolean;
  readonly warnsOfSpark: boolean;
}

export const MAX_PARTITIONS = 10_000;
export const DEFAULT_UI_PORT = 4040;

interface Key {
  readonly fallback?: string;
  readonly expected: string;
  parse(text: string): Partial<Settings> | undefined;
}

function countKey(setting: keyof Settings, most: number, fallback?: string): Key {
  return {
    fallback,
    expected: `a whole number from 1 to ${most}`,
    parse: (text) => (/^[1-9]\d*$/.test(text) && Number(text) <= most ? { [setting]: Number(text) } : undefined),
  };
}

function switchKey(setting: keyof Settings, fallback: boolean = true): Key {
  return {
    fallback: String(fallback),
    expected: 'true or false',
    parse: (text) => (/^(true|false)$/i.test(text) ? { [setting]: text.toLowerCase() === 'true' } : undefined),
  };
}

function sizeKey(setting: keyof Settings, fallback?: string): Key {
  return {
    fallback,
    expected: 'a size such as 512k, 10m or 1g',
    parse: (text) => {
      const match = /^(-1|\d+)([kmgt]?)b?$/i.exec(text);
      if (!match) return undefined;
      return { [setting]: Number(match[1]) * 1024 ** ['', 'k', 'm', 'g', 't'].indexOf(match[2].toLowerCase()) };
    },
  };
}

/** Half of what the machine or the container has. The rest is for the runtime, the user's code and the file cache. */
function defaultMemory(): string {
  const limit = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  return `${Math.floor(limit / 2 / 2 ** 20)}m`;
}

function memoryKey(): Key {
  const key = sizeKey('memoryBytes', defaultMemory());
  return {
    ...key,
    expected: 'a size with a unit, such as 512m or 4g',
    parse: (text) => (/^[1-9]\d*[a-z]/i.test(text) ? key.parse(text) : undefined),
  };
}

const KEYS: ReadonlyMap<string, Key> = new Map(
  Object.entries<Key>({
    'spark.master': { fallback: 'local[*]', expected: MASTER_FORM, parse: parseMaster },
    'spark.sql.session.timeZone': {
      fallback: 'UTC',
      expected: 'a time zone such as America/New_York or +05:30',
      parse: (timeZone) => findZone(timeZone) && { timeZone },
    },
    'spark.sql.ansi.enabled': switchKey('ansi'),
    'spark.sql.shuffle.partitions': countKey('shufflePartitions', MAX_PARTITIONS),
    'spark.sql.files.minPartitionNum': countKey('minScanPartitions', MAX_PARTITIONS, '1'),
    'spark.sql.autoBroadcastJoinThreshold': sizeKey('broadcastBytes', '10m'),
    'spark.sql.sources.partitionColumnTypeInference.enabled': switchKey('infersPartitionTypes'),
    'spark.sql.sources.partitionOverwriteMode': {
      fallback: 'static',
      expected: 'static or dynamic',
      parse: (text) => {
        const mode = (['static', 'dynamic'] as const).find((name) => name === text.toLowerCase());
        return mode && { partitionOverwriteMode: mode };
      },
    },
    'spark.task.maxFailures': countKey('maxFailures', 1000, '4'),
    'sluice.optimizer.enabled': switchKey('optimizes'),
    'spark.local.dir': {
      fallback: tmpdir(),
      expected: 'a folder',
      parse: (text) => (text === '' ? undefined : { spillFolder: resolve(text) }),
    },
    'spark.driver.maxResultSize': sizeKey('maxResultBytes'),
    'sluice.memory': memoryKey(),
    'sluice.batchRows': countKey('batchRows', 1_000_000, '65536'),
    'sluice.minBytesPerThread': sizeKey('minBytesPerThread', '8m'),
    'spark.app.name': { expected: 'a name', parse: (appName) => ({ appName }) },
    'spark.app.id': {
      // It names a file.
      expected: 'up to 200 letters, digits and . _ -, starting with a letter or a digit',
      parse: (appId) => (/^[a-z\d][\w.-]{0,199}$/i.test(appId) ? { appId } : undefined),
    },
    'spark.ui.enabled': { ...switchKey('servesUi'), fallback: undefined },
    'spark.ui.port': {
      fallback: String(DEFAULT_UI_PORT),
      expected: 'a port from 1 to 65535, or 0 for any free one',
      parse: (text) => (/^\d+$/.test(text) && Number(text) <= 65_535 ? { uiPort: Number(text) } : undefined),
    },
    'spark.ui.showConsoleProgress': switchKey('showsProgress', false),
    'sluice.history': {
      expected: 'a folder',
      parse: (text) => (text === '' ? undefined : { history: resolve(text) }),
    },
    'sluice.history.maxSessions': countKey('maxRecordings', 1_000_000, '500'),
    'sluice.metrics.address': {
      expected: 'host:port, such as 0.0.0.0:9464',
      parse: (text) => {
        const match = /^(?:\[([\da-f:.]+)]|([\w.-]+)):(\d{1,5})$/i.exec(text);
        if (!match || Number(match[3]) > 65_535) return undefined;
        return { metricsAddress: { host: match.at(1) ?? match[2], port: Number(match[3]) } };
      },
    },
    'sluice.spark.node': {
      fallback: 'node',
      // It goes into a shell command.
      expected: 'the name or path of a program, of letters, digits and . / _ + @ -',
      parse: (executorNode) => (/^[\w./][\w./+@-]*$/.test(executorNode) ? { executorNode } : undefined),
    },
    'sluice.spark.reconnectTimeout': {
      fallback: '2 minutes',
      expected: DURATION_FORM,
      parse: (text) => {
        const micros = parseDuration(text);
        return micros === undefined ? undefined : { reconnectMillis: micros / 1000 };
      },
    },
    'sluice.spark.javaTraces': switchKey('javaTraces', false),
    'sluice.spark.warnings': switchKey('warnsOfSpark'),
  }),
);

export function defaultSetting(key: string): string | undefined {
  return KEYS.get(key)?.fallback;
}

/** Every key that has a value, given or by default. */
export function effectiveSettings(given: Settings['given']): Record<string, string> {
  const defaults = [...KEYS].flatMap(([name, { fallback }]) =>
    fallback === undefined ? [] : [[name, fallback] as const],
  );
  return { ...Object.fromEntries(defaults), ...given };
}

/** Keys that are neither ours nor known are accepted, and have an effect only on a cluster, so that a Spark job's settings carry over. */
export function parseSettings(config: ReadonlyMap<string, string>): Settings {
  for (const key of config.keys()) {
    if (KEYS.has(key) || !key.startsWith('sluice.')) continue;
    throw new SluiceError('INVALID_CONFIG', `There is no setting ${quoted(key)}. ${suggest(key, [...KEYS.keys()])}`);
  }
  const settings = { given: Object.fromEntries(config) };
  for (const [name, key] of KEYS) {
    const text = config.get(name) ?? key.fallback;
    if (text === undefined) continue;
    const parsed = key.parse(text);
    if (!parsed) throw new SluiceError('INVALID_CONFIG', `${name} is ${quoted(text)}, but must be ${key.expected}.`);
    Object.assign(settings, parsed);
  }
  return settings as Settings;
}

export function sessionZone(settings: Settings): Zone {
  return findZone(settings.timeZone) as Zone;
}
