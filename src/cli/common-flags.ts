// The flags of every command that runs a job, and the settings that they stand for.
import { type Command, InvalidArgumentError, Option } from 'commander';
import { DURATION_FORM, parseDuration } from '../types/duration.js';

export const DEFAULT_GRACE_MILLIS = 5000;

export type Entry = readonly [name: string, value: string];

export interface CommonFlags {
  readonly master?: string;
  readonly memory?: string;
  readonly conf?: readonly Entry[];
  readonly ui?: boolean;
  readonly history?: string | false;
  readonly logFormat?: 'text' | 'json';
  readonly summary?: string;
  /** In milliseconds. */
  readonly grace?: number;
  readonly verbose?: boolean;
}

export function addEntry(entry: string, earlier: readonly Entry[] = []): Entry[] {
  const equals = entry.indexOf('=');
  if (equals < 1) throw new InvalidArgumentError('Write it as key=value.');
  return [...earlier, [entry.slice(0, equals), entry.slice(equals + 1)]];
}

export function parseMillis(text: string): number {
  const micros = parseDuration(text);
  if (micros === undefined) throw new InvalidArgumentError(`It must be ${DURATION_FORM}.`);
  return micros / 1000;
}

export function parseWholeNumber(text: string): number {
  if (/^\d{1,9}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('It must be a whole number.');
}

export const verboseFlag = (): Option => new Option('--verbose', 'show a stack trace with an error');

export const historyFlag = (): Option =>
  new Option('--history <folder>', 'where runs are recorded (default: $SLUICE_HISTORY, or .sluice)');

export const logFormatFlag = (): Option =>
  new Option('--log-format <format>', 'the form of what goes to stderr').choices(['text', 'json']);

/** Those that a schedule has too. */
export function sessionFlags(): Option[] {
  return [
    new Option('--master <master>', 'local, local[N], local[*] (the default), or sc://host:port for a Spark cluster'),
    new Option('--memory <size>', 'what queries may hold before they spill to disk, such as 512m'),
    new Option(
      '--conf <key=value>',
      'a setting, such as spark.sql.session.timeZone=America/New_York; may be repeated',
    ).argParser(addEntry),
    new Option('--ui', 'serve the web UI, on port 4040 or the next free one'),
    new Option('--no-ui', 'do not serve it, even for a stream or a schedule'),
    historyFlag(),
    logFormatFlag(),
    new Option('--grace <time>', 'how long a job may take to stop after a signal (default: "5 seconds")').argParser(
      parseMillis,
    ),
    verboseFlag(),
  ];
}

export function commonFlags(): Option[] {
  return [
    ...sessionFlags(),
    new Option('--no-history', 'do not record this run'),
    new Option('--summary <file>', 'write how the run ended there as JSON; - is stdout'),
  ];
}

export function withFlags(command: Command, flags: readonly Option[]): Command {
  return flags.reduce((made, flag) => made.addOption(flag), command);
}

/** The later flags win, and settings add up. */
export function mergeFlags<Flags extends CommonFlags>(earlier: Flags, later: Flags): Flags {
  return { ...earlier, ...later, conf: [...(earlier.conf ?? []), ...(later.conf ?? [])] };
}

export function settingsOf({ master, memory, conf = [], verbose }: CommonFlags): Record<string, string> {
  const named = Object.entries({
    'spark.master': master,
    'sluice.memory': memory,
    'sluice.spark.javaTraces': verbose?.toString(),
  });
  return Object.fromEntries([...conf, ...named.filter((entry): entry is [string, string] => entry[1] !== undefined)]);
}
