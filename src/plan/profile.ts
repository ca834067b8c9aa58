// What was measured of a query. It is plain data, which recordings store and the web UI draws.

export interface StageProfile {
  /** From 1, as `explain` counts. */
  readonly id: number;
  readonly partitions: number;
  /** `the calling thread`, or `2 workers`. */
  readonly place: string;
  /** Each comes before its inputs. */
  readonly operators: readonly OperatorProfile[];
  readonly tasksDone: number;
  /** Of a stage with very many, only those that worked longest. */
  readonly tasks: readonly TaskProfile[];
}

/** The figures are sums over its partitions. */
export interface OperatorProfile {
  /** Unique in the query. */
  readonly id: number;
  /** `send` and `receive` are the halves of an exchange. */
  readonly role: 'scan' | 'send' | 'receive' | 'write' | 'compute';
  /** Its line of `explain`. */
  readonly label: string;
  /** The input of a receiver is in an earlier stage. */
  readonly inputs: readonly number[];
  /** Those that it gave, sent or wrote. */
  readonly rows: number;
  /** Its own work, without that of its inputs and without waiting. */
  readonly millis: number;
  /** Read by a scan, or shuffled. */
  readonly bytes: number;
  readonly spilledBytes: number;
  readonly peakBytes: number;
  /** The rows of its largest partition over those of the mean one. */
  readonly skew: number;
  /** With very many partitions, each entry is the largest of some neighbours. */
  readonly rowsByPartition: readonly number[];
}

export interface TaskProfile {
  readonly partition: number;
  /** 0 is the calling thread, and workers count from 1. */
  readonly thread: number;
  /** In milliseconds since 1970. */
  readonly startedAt?: number;
  readonly endedAt?: number;
  /** At work, as opposed to waiting for rows or for credit. */
  readonly millis: number;
  readonly rowsIn: number;
  readonly rowsOut: number;
  readonly bytesRead: number;
  readonly bytesReceived: number;
  readonly bytesSent: number;
  readonly spilledBytes: number;
}

/** Below this, or with few rows, uneven partitions are not worth a mention. */
const [NOTABLE_SKEW, NOTABLE_ROWS] = [1.5, 1000];

export function isSkewed({ skew, rows }: OperatorProfile): boolean {
  return skew >= NOTABLE_SKEW && rows >= NOTABLE_ROWS;
}
