// One schedule's part of a history folder:
//
//   schedules/<name>/definition   its job and its pattern
//                    runs/<id>    a sealed file for each run, replaced whole at each step
//                    summary      what the running attempt has to say at its end
//                    scheduler/   the lock of the process that keeps the timetable
//                    turn/        the lock of whoever is making a run
//                    next/        the lock of whoever has the turn after that
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { errorAt } from '../errors.js';
import { makeHistoryFolder, namesIn } from '../storage/history-folder.js';
import { readSealed, replaceSealed } from '../storage/sealed-file.js';
import type { Definition, Run } from './records.js';

const MAX_RUNS = 10_000;

export function scheduleNames(history: string): string[] {
  return namesIn(join(history, 'schedules'));
}

export class ScheduleStore {
  readonly folder: string;

  constructor(
    readonly history: string,
    readonly name: string,
  ) {
    this.folder = join(history, 'schedules', name);
  }

  get summaryFile(): string {
    return join(this.folder, 'summary');
  }

  lockFolder(lock: 'scheduler' | 'turn' | 'next'): string {
    return join(this.folder, lock);
  }

  create(): void {
    makeHistoryFolder(this.history, 'schedules', this.name, 'runs');
  }

  definition(): Definition | undefined {
    if (!namesIn(this.folder).includes('definition')) return undefined;
    return this.read(join(this.folder, 'definition'), 'schedule') as Definition;
  }

  define(definition: Definition): void {
    replaceSealed(join(this.folder, 'definition'), 'schedule', definition);
  }

  /** In order. */
  runIds(): number[] {
    return namesIn(join(this.folder, 'runs'))
      .filter((name) => /^\d+$/.test(name))
      .map(Number);
  }

  run(id: number): Run {
    return this.read(this.runFile(id), 'run') as Run;
  }

  lastRun(): Run | undefined {
    const id = this.runIds().at(-1);
    return id === undefined ? undefined : this.run(id);
  }

  save(run: Run): Run {
    replaceSealed(this.runFile(run.id), 'run', run);
    if (run.id > MAX_RUNS) rmSync(this.runFile(run.id - MAX_RUNS), { force: true });
    return run;
  }

  private runFile(id: number): string {
    return join(this.folder, 'runs', String(id).padStart(9, '0'));
  }

  private read(file: string, kind: string): unknown {
    const sealed = readSealed(file, kind);
    if (sealed) return sealed.content;
    const loss = kind === 'run' ? 'that run, which may then be made again' : 'when the schedule began';
    throw errorAt('CORRUPT_FILE', { file }, `this record is damaged. Restore it, or delete it to forget ${loss}.`);
  }
}
