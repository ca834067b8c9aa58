import type { Progress } from '../plan/backend.js';
import type { Message } from './connect/wire.js';

/** Reads how far a query has come from its responses. Spark counts tasks as it goes, and rows only at the end. */
export class JobProgress {
  state: Progress;

  constructor(
    query: number,
    private readonly report: (progress: Progress) => void,
  ) {
    this.state = { query, rowsRead: 0, bytesRead: 0, totalBytes: 0, bytesSpilled: 0, done: false };
  }

  readonly observe = ({ executionProgress, metrics, resultComplete }: Message<'ExecutePlanResponse'>): void => {
    const { tasks } = this.state;
    // Spark's last count may be from before its last task.
    if (resultComplete && tasks) this.state = { ...this.state, tasks: { ...tasks, done: tasks.total } };
    if (metrics) {
      const operators = metrics.metrics ?? [];
      const scans = operators.filter(({ name = '' }) => /Scan|^Range/.test(name));
      this.state = {
        ...this.state,
        rowsRead: metricTotal(scans, 'numOutputRows'),
        totalBytes: metricTotal(scans, 'filesSize'),
        bytesSpilled: metricTotal(operators, 'spillSize'),
      };
    }
    const stages = executionProgress?.stages;
    if (!stages) return;
    const [total, done, bytesRead] = (['numTasks', 'numCompletedTasks', 'inputBytesRead'] as const).map((count) =>
      stages.reduce((sum, stage) => sum + Number(stage[count] ?? 0), 0),
    );
    this.report((this.state = { ...this.state, bytesRead, tasks: { done, total } }));
  };

  end(): void {
    this.report({ ...this.state, done: true });
  }
}

function metricTotal(operators: readonly Message<'OperatorMetrics'>[], name: string): number {
  return operators
    .flatMap(({ executionMetrics = [] }) => executionMetrics.filter(({ key }) => key === name))
    .reduce((sum, { value }) => sum + Math.max(0, Number(value?.value ?? 0)), 0);
}
