// The micro-batch loop: it decides when the next epoch runs, and what it takes.

import { setImmediate as nextTurn } from 'node:timers/promises';
import { type Observable, Subject } from 'rxjs';
import { errorAt } from '../../errors.js';
import type { Plan } from '../../plan/logical.js';
import type { RunningStream, StreamProgress, StreamRequest } from '../../plan/stream-request.js';
import type { Settings } from '../../settings.js';
import { readerHasLeft } from '../../stdout.js';
import { type EpochPlan, watermarkOf } from '../../storage/checkpoint.js';
import { Attempts, WorkerDeath } from '../attempts.js';
import { asSluiceError } from '../protocol.js';
import type { Poll } from './inputs.js';
import { openPipeline } from './open-pipeline.js';
import { type Engine, Pipeline } from './pipeline.js';
import type { SourceStatus } from './watermark.js';

/** With nothing to do, the loop still looks this often at idle partitions, timers and sinks that hold rows back. */
const TICK_MILLIS = 200;
/** An epoch has fixed costs, so they are no closer than this unless there is a backlog. */
const MIN_EPOCH_MILLIS = 20;
/** A poll that takes longer than this has met an outage. */
const OUTAGE_MILLIS = 1000;

export class StreamLoop implements RunningStream {
  readonly id: string;
  readonly ended: Promise<void>;
  private readonly events = new Subject<StreamProgress>();
  readonly progress: Observable<StreamProgress> = this.events;
  private readonly caughtUp: (() => void)[] = [];
  private readonly attempts: Attempts;
  private draining = false;
  private frozen = false;
  private wake = (): void => undefined;

  private constructor(
    private pipeline: Pipeline,
    private readonly request: StreamRequest,
    private readonly stopping: AbortController,
    close: () => Promise<void>,
  ) {
    this.id = pipeline.parts.id;
    this.attempts = new Attempts(pipeline.parts.settings, 'the stream from its checkpoint');
    // A turn later, so that the caller can listen to the first epoch.
    this.ended = nextTurn()
      .then(() => this.runAndRecover())
      .catch((error: unknown) => {
        // An epoch that gives up on a source or a sink when told to stop is run again by the next run.
        if (!this.stopped || asSluiceError(error).code !== 'CANCELLED') throw asSluiceError(error);
      })
      .finally(() => close().then(() => this.events.complete()));
  }

  static async start(plan: Plan, request: StreamRequest, settings: Settings, engine: Engine): Promise<StreamLoop> {
    const stopping = new AbortController();
    const steps: (() => unknown)[] = [];
    const close = async (): Promise<void> => {
      stopping.abort();
      for (const step of steps) await step();
    };
    try {
      const pipeline = await openPipeline(plan, request, { settings, signal: stopping.signal }, engine, (step) =>
        steps.unshift(step),
      );
      if (request.trigger === 'availableNow') await pipeline.parts.inputs.freeze();
      return new StreamLoop(pipeline, request, stopping, close);
    } catch (error) {
      await close();
      throw asSluiceError(error);
    }
  }

  stop(): void {
    this.stopping.abort();
    this.wake();
  }

  drain(): void {
    this.draining = true;
    this.wake();
  }

  catchUp(): Promise<void> {
    const reached = new Promise<void>((resolve) => this.caughtUp.push(resolve));
    this.wake();
    return Promise.race([reached, this.ended]);
  }

  private get stopped(): boolean {
    return this.stopping.signal.aborted;
  }

  /** Whether its output is the console, which nobody reads any more. */
  private get isUnread(): boolean {
    return readerHasLeft() && this.pipeline.parts.outputs.identity === 'console';
  }

  private async runAndRecover(): Promise<void> {
    for (; ; this.pipeline = await this.pipeline.parts.reopen()) {
      try {
        return await this.run();
      } catch (error) {
        if (error instanceof WorkerDeath && !this.pipeline.parts.journal)
          throw error.final('Set checkpointLocation, and the stream will recover from that by itself.');
        this.attempts.failed(error);
      }
    }
  }

  private async run(): Promise<void> {
    const { outputs, recovery } = this.pipeline.parts;
    for (const { plan, committed } of recovery.redo) await this.runEpoch(plan, [], null, committed);
    while (!this.stopped && !this.isUnread) {
      const waiting = this.caughtUp.length;
      const poll = await this.poll();
      if (!poll) break;
      const started = performance.now();
      const ran = await this.runIfDue(poll);
      const ended = poll.statuses.every(({ end }) => end);
      if (ended && !ran) break;
      await outputs.publish(false);
      if (!ran) for (const resolve of this.caughtUp.splice(0, waiting)) resolve();
      if (!ended) await this.pace(poll, ran, started);
    }
    await outputs.publish(true);
  }

  /** `undefined` if the query was stopped while a source was out of reach. */
  private async poll(): Promise<Poll | undefined> {
    const { inputs, keeper } = this.pipeline.parts;
    const started = performance.now();
    try {
      if (this.draining && !this.frozen) {
        this.frozen = true;
        if (this.request.trigger !== 'availableNow') await inputs.freeze();
      }
      return await inputs.poll(this.pipeline.positions);
    } catch (error) {
      if (this.stopped) return undefined;
      throw error;
    } finally {
      const took = performance.now() - started;
      if (took > OUTAGE_MILLIS) keeper.excuse(Math.round(1000 * took));
    }
  }

  /** Runs an epoch if there is input, or if time has moved in a way that matters. */
  private async runIfDue({ positions, statuses }: Poll): Promise<boolean> {
    const { pipeline } = this;
    const { keeper, journal, usesWatermark, holdsOutput } = pipeline.parts;
    const [clock, current] = [Date.now() * 1000, watermarkOf(pipeline.last)];
    const hasInput = JSON.stringify(positions) !== JSON.stringify(pipeline.positions);
    if (current === Infinity && statuses.some(({ partitions }) => partitions.some(({ taken }) => taken > 0))) {
      const problem = 'this query was drained, which closed all its windows, and now there is more input.';
      throw errorAt(
        'INCOMPATIBLE_CHECKPOINT',
        { file: journal?.checkpoint.folder ?? this.id },
        `${problem} Use a new checkpoint folder. To go on from run to run, use stop or availableNow.`,
      );
    }
    keeper.observe(statuses, clock);
    const next = keeper.next(statuses, clock);
    const isOver = statuses.every(({ end }) => end === 'exhausted' || (end === 'frozen' && this.frozen));
    const watermark = isOver && holdsOutput && !hasInput ? Infinity : Math.max(current, next.time);
    const timeMatters = watermark > current && (usesWatermark || watermark === Infinity);
    if (!hasInput && !timeMatters && pipeline.wakeAt > clock) return false;

    const plan: EpochPlan = {
      epoch: (pipeline.last?.epoch ?? -1) + 1,
      clock,
      positions,
      watermark: watermark === Infinity ? 'end' : watermark === -Infinity ? null : watermark,
      activeAt: { ...keeper.activeAt },
    };
    journal?.logPlan(plan);
    await this.runEpoch(plan, statuses, next.heldBackBy);
    return true;
  }

  private async runEpoch(
    plan: EpochPlan,
    statuses: readonly SourceStatus[],
    heldBackBy: string | null,
    committed?: boolean,
  ): Promise<void> {
    const started = performance.now();
    const counts = await this.pipeline.run(plan, committed);
    if (committed) return;
    this.attempts.succeeded();
    const { keeper } = this.pipeline.parts;
    const partitions = statuses.flatMap((status) =>
      status.partitions.map((partition) => ({
        source: status.source,
        name: partition.name,
        lag: partition.lag,
        idle: keeper.isIdle(status, partition, plan.clock),
      })),
    );
    const watermark = watermarkOf(plan);
    this.events.next({
      epoch: plan.epoch,
      timestamp: new Date(plan.clock / 1000),
      durationMillis: performance.now() - started,
      ...counts,
      lag: partitions.reduce((total, { lag }) => total + lag, 0),
      watermark: watermark === -Infinity ? null : new Date(Math.min(Math.floor(watermark / 1000), LAST_DATE_MILLIS)),
      heldBackBy,
      partitions,
    });
  }

  /** Waits until the trigger allows another epoch, and there may be a reason for one. */
  private async pace(poll: Poll, ran: boolean, started: number): Promise<void> {
    const { inputs, outputs } = this.pipeline.parts;
    const { trigger } = this.request;
    const lags = poll.statuses.some(({ partitions }) => partitions.some(({ lag }) => lag > 0));
    if (trigger === 'availableNow' || (lags && (trigger === 0 || !inputs.limited))) {
      if (!ran) await this.rest(MIN_EPOCH_MILLIS);
      return;
    }
    if (trigger === 0 && !ran && !this.hurried) return this.rest(TICK_MILLIS, inputs.wait(poll, TICK_MILLIS));
    // The windows that an epoch's rows have closed should not wait for the next trigger.
    const settled = (): SourceStatus[] =>
      poll.statuses.map((status) => ({
        ...status,
        partitions: status.partitions.map((partition) => ({ ...partition, taken: 0 })),
      }));
    if (trigger > 0 && ran) await this.runIfDue({ positions: poll.positions, statuses: settled() });
    const until = started + Math.max(trigger / 1000, MIN_EPOCH_MILLIS);
    while (!this.hurried && performance.now() < until) {
      await this.rest(Math.min(until - performance.now(), TICK_MILLIS));
      await outputs.publish(false);
    }
  }

  /** Whether somebody is waiting, so that the trigger no longer applies. */
  private get hurried(): boolean {
    return this.stopped || this.draining || this.caughtUp.length > 0;
  }

  private rest(millis: number, orUntil: readonly Promise<void>[] = []): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, millis);
      this.wake = () => {
        clearTimeout(timer);
        resolve();
      };
      void Promise.race(orUntil).then(this.wake);
    });
  }
}

/** The end of time, as near as a `Date` comes to it. */
const LAST_DATE_MILLIS = 8.64e15;
