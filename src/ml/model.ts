// What all fitted models share: they are plain data, which gives column expressions and is stored as JSON.
import { createHash, randomUUID } from 'node:crypto';
import { mkdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import type { Column, DataFrame } from 'sluice';
import { checkText, isPlainObject } from '../arguments.js';
import { errorAt, SluiceError } from '../errors.js';
import { ioError } from '../storage/io-error.js';
import { checkFrame, checkNumbers } from './columns.js';

const [FORMAT, VERSION] = ['sluice-model', 1];

/** Fields may be added to a kind's `model`, but never changed. */
export interface StoredModel<Content = unknown> {
  readonly format: string;
  readonly version: number;
  readonly kind: string;
  /** Of `model` as compact JSON with sorted keys, since a database or a formatter may put them in another order. */
  readonly sha256: string;
  readonly model: Content;
}

function checksum(content: unknown): string {
  const sorted = (_: string, value: unknown): unknown =>
    isPlainObject(value) ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1))) : value;
  return createHash('sha256').update(JSON.stringify(content, sorted)).digest('hex');
}

export abstract class Model<Content = unknown> {
  /** @internal */
  protected readonly content: Content;
  /** What `transform` adds, by name. Each is an ordinary expression, and is null where an input is missing. */
  abstract readonly columns: Readonly<Record<string, Column>>;

  /** @internal */
  constructor(
    readonly kind: string,
    content: Content,
    private readonly numbers: readonly string[],
  ) {
    const isStorable = (_: string, value: unknown): unknown => {
      if (typeof value !== 'number' || Number.isFinite(value)) return value;
      throw new SluiceError(
        'ARITHMETIC_OVERFLOW',
        `${kind} met numbers whose squares are too large for a double. Scale them down.`,
      );
    };
    this.content = JSON.parse(JSON.stringify(content, isStorable)) as Content;
  }

  /** Adds the model's columns to a frame or a stream, in place of any of the same names. */
  transform(frame: DataFrame): DataFrame {
    checkNumbers(checkFrame(frame), this.numbers);
    return frame.withColumns(this.columns);
  }

  toJSON(): StoredModel<Content> {
    return { format: FORMAT, version: VERSION, kind: this.kind, sha256: checksum(this.content), model: this.content };
  }

  /** Writes a file on this machine. One that is there is replaced whole or not at all. */
  async save(path: string): Promise<void> {
    const draft = join(dirname(checkText('A path', path)), `.${basename(path)}.${randomUUID()}`);
    try {
      await mkdir(dirname(path), { recursive: true });
      await writeFile(draft, `${JSON.stringify(this, null, 2)}\n`, { flush: true });
      await rename(draft, path);
    } catch (error) {
      await Promise.allSettled([rm(draft)]);
      throw ioError(path, error);
    }
  }
}

function parsed(text: string): unknown {
  try {
    return JSON.parse(text.replace(/^\ufeff/, ''));
  } catch {
    return undefined;
  }
}

/** @internal With `kind`, a model of another is an error. */
export async function readModel<Content>(file: string, kind?: string): Promise<StoredModel<Content>> {
  const stored = await readFile(checkText('A path', file), 'utf8').then(parsed, (error: unknown) => {
    throw ioError(file, error);
  });
  if (!isPlainObject(stored) || stored.format !== FORMAT || typeof stored.version !== 'number')
    throw errorAt('CORRUPT_FILE', { file }, 'this is no model that Sluice has saved, or only part of one.');
  if (stored.version > VERSION)
    throw errorAt(
      'UNSUPPORTED_FEATURE',
      { file },
      `a newer Sluice wrote this model, in format ${stored.version}. Upgrade to read it.`,
    );
  if (stored.sha256 !== checksum(stored.model ?? null))
    throw errorAt('CORRUPT_FILE', { file }, 'the model has been changed or damaged since it was saved. Fit it again.');
  if (kind !== undefined && stored.kind !== kind)
    throw errorAt(
      'INVALID_ARGUMENT',
      { file },
      `this is a model of ${String(stored.kind)}, and not of ${kind}. loadModel reads any kind.`,
    );
  return stored as unknown as StoredModel<Content>;
}
