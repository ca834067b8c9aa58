// Chooses the files of each epoch.
import { basename } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { errorAt, type SluiceError } from '../../src/errors.js';
import type { ScanRequest } from '../../src/plan/connector.js';
import type { Advance, Feed, FeedContext } from '../../src/plan/stream-connector.js';
import type { FileFitter } from './watched-formats.js';
import { currentVersion, type FileVersion, sameVersion, type WatchedPaths } from './watched-paths.js';

/** The least time between two looks at a folder. A large one is left alone for longer, in proportion. */
const MIN_PAUSE_MILLIS = 100;
const PAUSE_PER_LISTING = 10;

/** The files that have been taken and still exist, in the order in which they were taken. */
export interface FolderPosition {
  readonly files: readonly (readonly [name: string, size: number, modified: number])[];
}

export interface FolderPart<Inner> {
  readonly partition: string;
  readonly files: readonly FileVersion[];
  readonly inner: Inner;
}

export interface Watch<Head, Inner> {
  readonly paths: WatchedPaths;
  readonly fitter: FileFitter<Head, Inner>;
  readonly settleMillis: number;
  readonly maxFiles: number;
  readonly failOnDataLoss: boolean;
}

export function lossOf({ path: file }: FileVersion, now: FileVersion | undefined): SluiceError {
  const problem = now
    ? 'the file has changed since the stream took it. Add files only when they are complete, or raise settleTime.'
    : 'the file was removed before the stream had read it. Put it back as it was.';
  return errorAt('DATA_LOSS', { file }, `${problem} To go on without it, set the option failOnDataLoss to false.`);
}

export class FolderFeed<Head, Inner> implements Feed<FolderPosition, FolderPart<Inner>> {
  private readonly partition: string;
  /** Files that are not yet taken, and since when they have been seen as they are. */
  private sightings = new Map<string, { readonly file: FileVersion; readonly since: number }>();
  private frozen: ReadonlySet<string> | undefined;
  private listingMillis = 0;
  /** Whether the last poll left files that could have been taken. */
  private backlog = false;

  constructor(
    private readonly pathsIn: (part: Inner) => string[],
    private readonly watch: Watch<Head, Inner>,
    private readonly context: FeedContext,
  ) {
    this.partition = basename(watch.paths.roots[0]);
  }

  start(stored: FolderPosition | undefined): FolderPosition {
    return stored ?? { files: [] };
  }

  async poll(from: FolderPosition, maxRows: number): Promise<Advance<FolderPosition>> {
    const { paths, fitter, maxFiles, failOnDataLoss } = this.watch;
    const present = new Map((await this.list()).map((file) => [file.path, file]));
    const kept = this.versionsIn(from).filter((file) => {
      const now = present.get(file.path);
      if (now && failOnDataLoss && !sameVersion(file, now)) throw lossOf(file, now);
      return present.delete(file.path);
    });
    // A file of no bytes has no rows, and has most likely only just been opened for writing.
    const waiting = this.sight(
      [...present.values()].filter(({ path, size }) => size > 0 && (this.frozen?.has(path) ?? true)),
    );
    const ready = waiting.filter((file) => this.millisToSettle(file) <= 0);
    const taken: FileVersion[] = [];
    let rows = 0;
    for (const file of ready.slice(0, maxFiles)) {
      // A file that does not fit is refused here, before a logged position commits the query to reading it.
      const head = await this.headOf(file);
      if (head === 'lost') break;
      rows += head === undefined ? 0 : fitter.rows(head);
      if (rows > maxRows && taken.length > 0) break;
      taken.push(file);
    }
    this.backlog = taken.length > 0 && taken.length < ready.length;
    const lag = waiting.length - taken.length;
    return {
      position: { files: [...kept, ...taken].map(({ path, size, modified }) => [paths.nameOf(path), size, modified]) },
      partitions: [{ name: this.partition, taken: taken.length, lag }],
      ...(this.frozen && lag === 0 && { end: 'frozen' }),
    };
  }

  async wait(_: FolderPosition, millis: number): Promise<void> {
    if (!this.backlog)
      await this.pause(Math.min(millis, Math.max(MIN_PAUSE_MILLIS, PAUSE_PER_LISTING * this.listingMillis)));
  }

  async freeze(): Promise<void> {
    const files = this.sight(await this.list());
    this.frozen = new Set(files.map(({ path }) => path));
    const longest = files.reduce((most, file) => Math.max(most, this.millisToSettle(file)), 0);
    // Timers may fire a little early.
    if (longest > 0) await this.pause(longest + 2);
  }

  async split(
    from: FolderPosition,
    to: FolderPosition,
    scan: ScanRequest,
    count: number,
  ): Promise<FolderPart<Inner>[]> {
    const before = new Map(this.versionsIn(from).map((file) => [file.path, file]));
    const files = this.versionsIn(to).filter((file) => !sameVersion(file, before.get(file.path)));
    const heads: Head[] = [];
    for (const file of files) {
      const head = await this.headOf(file);
      if (head === 'lost' && this.watch.failOnDataLoss) throw lossOf(file, currentVersion(file.path));
      if (head !== 'lost' && head !== undefined) heads.push(head);
    }
    return this.watch.fitter.split(heads, scan, count, this.context.settings).map((inner) => {
      const paths = new Set(this.pathsIn(inner));
      return { partition: this.partition, files: files.filter(({ path }) => paths.has(path)), inner };
    });
  }

  close(): void {
    this.sightings.clear();
  }

  private async list(): Promise<FileVersion[]> {
    const started = performance.now();
    const files = await this.watch.paths.list();
    this.listingMillis = performance.now() - started;
    return files;
  }

  private versionsIn({ files }: FolderPosition): FileVersion[] {
    return files.map(([name, size, modified]) => ({ path: this.watch.paths.pathOf(name), size, modified }));
  }

  private sight(files: FileVersion[]): FileVersion[] {
    const since = Date.now();
    this.sightings = new Map(
      files.map((file) => {
        const known = this.sightings.get(file.path);
        return [file.path, known && sameVersion(file, known.file) ? known : { file, since }];
      }),
    );
    return files;
  }

  /** A file that another machine's clock has put in the future settles by being seen unchanged. */
  private millisToSettle({ path, modified }: FileVersion): number {
    return Math.min(modified, this.sightings.get(path)?.since ?? modified) + this.watch.settleMillis - Date.now();
  }

  private async headOf(file: FileVersion): Promise<Head | undefined | 'lost'> {
    const isLost = (): boolean => !sameVersion(file, currentVersion(file.path));
    try {
      const head = await this.watch.fitter.head(file);
      return isLost() ? 'lost' : head;
    } catch (error) {
      if (isLost()) return 'lost';
      throw error;
    }
  }

  private async pause(millis: number): Promise<void> {
    // It rejects only when the query is stopped, which is a reason to stop waiting.
    await sleep(Math.min(millis, 2 ** 31 - 1), undefined, { signal: this.context.signal }).catch(() => undefined);
  }
}
