import { Subject } from 'rxjs';
import { onTestFinished } from 'vitest';
import { freshPath } from './files.js';
import { tuples } from './sessions.js';

const MIDNIGHT = Date.parse('2020-01-01T00:00:00Z');

/** `at('10:30')` on the first day of 2020, or so many minutes into it. */
export const at = (time) =>
  typeof time === 'number' ? new Date(MIDNIGHT + 60_000 * time) : new Date(`2020-01-01T${time}Z`);

/** A query on a stream that the test feeds by hand, and that it can stop and start again on one checkpoint. */
export class Rig {
  checkpoint = freshPath('checkpoint');
  progress = [];
  #output = [];

  constructor(session, schema, transform, configure = (writer) => writer) {
    Object.assign(this, { session, schema, transform, configure });
    onTestFinished(() => this.query?.stop().catch(() => undefined));
  }

  async start() {
    this.input = new Subject();
    const frame = this.transform(await this.session.readStream.from(this.input, this.schema));
    const keep = async (rows) => this.#output.push(...(await tuples(rows)));
    this.query = await this.configure(
      frame.writeStream.option('checkpointLocation', this.checkpoint).foreachBatch(keep),
    ).start();
    this.query.onProgress((progress) => this.progress.push(progress));
    return this;
  }

  /** Gives what came out since the last call. */
  async add(...rows) {
    for (const row of rows) this.input.next(row);
    await this.query.processAllAvailable();
    return this.#output.splice(0);
  }

  async restart() {
    await this.query.stop();
    return this.start();
  }

  async drain() {
    await this.query.drain();
    return this.#output.splice(0);
  }

  total(name) {
    return this.progress.reduce((sum, progress) => sum + progress[name], 0);
  }
}
