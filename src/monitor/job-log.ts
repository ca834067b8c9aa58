import type { LiveQuery, Watch } from '../plan/backend.js';
import { addTotals, type Ending, NOTHING, shownStages, shownText } from './outcome.js';
import type { JobView, Totals } from './views.js';

/** Follows one action. Once that has ended it keeps only figures, and so lets go of the plan and its data. */
export class JobLog {
  private readonly startedAt = Date.now();
  private queries: LiveQuery[] = [];
  private final: JobView | undefined;

  constructor(
    readonly id: number,
    private readonly action: string,
    private readonly site: string | undefined,
    private readonly onEnd: (view: JobView) => void,
  ) {}

  readonly watch: Watch = (query) => void this.queries.push(query);

  get isRunning(): boolean {
    return this.final === undefined;
  }

  /** An attempt that was run again does not count. */
  get totals(): Totals {
    const counted = this.queries.filter((query) => query.fillsCache === true || query === this.queries.at(-1));
    return counted.reduce((totals, query) => addTotals(totals, query.progress?.() ?? {}), NOTHING);
  }

  end(ending: Ending, rowsWritten: number = 0): void {
    if (this.final) return;
    const view = this.view();
    this.final = { ...view, ...ending, rowsWritten, share: ending.status === 'succeeded' ? 1 : view.share };
    this.queries = [];
    this.onEnd(this.final);
  }

  view(): JobView {
    if (this.final) return this.final;
    const queries = this.queries.flatMap(({ fillsCache = false, profile }) =>
      profile ? [{ fillsCache, stages: shownStages(profile()) }] : [],
    );
    const stages = queries.flatMap((query) => query.stages);
    const { bytesRead = 0, totalBytes = 0, tasks: sparks } = this.queries.at(-1)?.progress?.() ?? {};
    const own = {
      done: stages.reduce((sum, { tasksDone }) => sum + tasksDone, 0),
      total: stages.reduce((sum, { partitions }) => sum + partitions, 0),
    };
    return {
      id: this.id,
      action: shownText(this.action),
      site: this.site,
      status: 'running',
      startedAt: this.startedAt,
      ...this.totals,
      share: Math.min(1, (sparks?.done ?? bytesRead) / Math.max(sparks?.total ?? totalBytes, 1)),
      tasks: stages.length > 0 ? own : sparks,
      queries,
    };
  }
}
