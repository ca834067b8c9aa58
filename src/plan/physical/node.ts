// Physical plans: how a query runs. Each node runs once for each of its partitions. They are plain data, and every
// thread gets the same tree.
import type { UdfDescription } from '../../compute/user-code.js';
import type { ScanRequest } from '../connector.js';
import type { Attribute, Call, Expr, Named, SortKey } from '../expression.js';
import {
  type AggregateState,
  type Analytic,
  type Deduplicate,
  type Expand,
  type Generate,
  type Invoke,
  type Join,
  type JoinType,
  type Late,
  type Numbered,
  onlyTests,
  type Process,
  type Top,
  type Transform,
  type Watermark,
  type Windows,
} from '../logical.js';
import type { Expiry } from '../streaming/bound.js';

interface Base {
  readonly output: readonly Attribute[];
  readonly partitions: number;
  /** Whether its rows come from a stream, in epochs. */
  readonly streaming: boolean;
}

export interface ScanNode extends Base {
  readonly kind: 'scan';
  readonly id: number;
  readonly format: string;
  readonly label: string;
  readonly request: ScanRequest;
  /** The conditions behind the request's predicates, for printing. */
  readonly pushed: readonly Expr[];
  readonly onDriver: boolean;
}

/** Its output may leave out columns of its input, which then are not copied. */
export interface FilterNode extends Base {
  readonly kind: 'filter';
  readonly input: Node;
  readonly condition: Expr;
}

export interface ProjectNode extends Base {
  readonly kind: 'project';
  readonly input: Node;
  readonly columns: readonly Named[];
}

/** `partial` turns rows into states, `final` turns states into results, and `complete` does both. */
export type Phase = 'partial' | 'final' | 'complete';

export interface AggregateNode extends Base {
  readonly kind: 'aggregate';
  readonly input: Node;
  readonly phase: Phase;
  readonly keys: readonly Named[];
  readonly aggregates: readonly Named<Call>[];
  readonly sessions: boolean;
  readonly state: AggregateState | undefined;
}

export interface JoinNode extends Base {
  readonly kind: 'join';
  readonly left: Node;
  readonly right: Node;
  readonly how: JoinType;
  /** The side that is held in a hash table. */
  readonly build: 'left' | 'right';
  readonly leftKeys: readonly Expr[];
  readonly rightKeys: readonly Expr[];
  /** For each key, whether a null matches a null. */
  readonly nullSafe: readonly boolean[];
  /** What a pair with equal keys must also satisfy. */
  readonly residual: Expr | undefined;
  /** Set for a join of two streams, which holds both sides. */
  readonly expiries: Join['expiries'];
}

/** Its partitions are those of its inputs, one input after another. */
export interface UnionNode extends Base {
  readonly kind: 'union';
  readonly inputs: readonly Node[];
}

/** Orders each partition, keeping only the first `limit` rows. */
export interface SortNode extends Base {
  readonly kind: 'sort';
  readonly input: Node;
  readonly keys: readonly SortKey[];
  readonly limit: number;
  /** Whether only the first row with each key is kept. */
  readonly distinct: boolean;
}

/** Drops rows whose keys it has seen, for as long as that pays. */
export interface ThinNode extends Unary {
  readonly kind: 'thin';
  readonly keys: readonly Expr[];
}

/** Drops rows that cannot be at the top of their group. Some of those may stay. */
export interface TopNode extends Unary, Top {
  readonly kind: 'top';
  readonly partitionBy: readonly Expr[];
  readonly key: SortKey;
}

export interface LimitNode extends Base {
  readonly kind: 'limit';
  readonly input: Node;
  readonly count: number;
  readonly offset: number;
}

/** Where rows go in an exchange. The last three bring all rows to one partition, and differ in the order. */
export type Routing =
  | { readonly kind: 'hash'; readonly keys: readonly Expr[] }
  /** Each partition's rows sort before those of the next. */
  | { readonly kind: 'range'; readonly keys: readonly SortKey[] }
  | { readonly kind: 'roundRobin' }
  | { readonly kind: 'broadcast' }
  /** Each partition stays as it is, and only changes thread. */
  | { readonly kind: 'forward' }
  | { readonly kind: 'gather' }
  | { readonly kind: 'concatenate' }
  | { readonly kind: 'merge'; readonly keys: readonly SortKey[] };

export interface ExchangeNode extends Base {
  readonly kind: 'exchange';
  readonly id: number;
  readonly input: Node;
  readonly routing: Routing;
}

/** Writes its input through a sink. Its output is one row, which counts the rows written. */
export interface WriteNode extends Base {
  readonly kind: 'write';
  readonly input: Node;
  readonly format: string;
  readonly handle: unknown;
}

interface Unary extends Base {
  readonly input: Node;
}

// These logical nodes run as they are.
export interface WatermarkNode extends Unary, Omit<Watermark, 'input'> {}
export interface WindowsNode extends Unary, Omit<Windows, 'input'> {}
export interface LateNode extends Unary, Omit<Late, 'input'> {}
export interface ExpandNode extends Unary, Omit<Expand, 'input'> {}
export interface NumberedNode extends Unary, Omit<Numbered, 'input'> {}

/** Its output may leave out columns of its input, such as the collection itself, which then are not copied. */
export interface GenerateNode extends Unary, Omit<Generate, 'input'> {}

/** Its input has all rows of a window's partition in one of its own, in any order. */
export interface AnalyticNode extends Unary, Omit<Analytic, 'input'> {}

export interface DeduplicateNode extends Unary, Omit<Deduplicate, 'input'> {
  readonly expiries: readonly Expiry[];
}

export interface ProcessNode extends Unary, Omit<Process, 'input' | 'apply'> {
  /** It runs on the calling thread, which has the function at this position of the plan's `functions`. */
  readonly apply: number;
}

export interface InvokeNode extends Unary, Omit<Invoke, 'input' | 'udf'>, Pick<ProcessNode, 'apply'> {
  readonly udf: UdfDescription;
}

export interface TransformNode extends Unary, Omit<Transform, 'input' | 'apply'>, Pick<ProcessNode, 'apply'> {}

export type Node =
  | InvokeNode
  | TransformNode
  | ExpandNode
  | NumberedNode
  | GenerateNode
  | AnalyticNode
  | WatermarkNode
  | WindowsNode
  | LateNode
  | DeduplicateNode
  | ProcessNode
  | ScanNode
  | FilterNode
  | ProjectNode
  | AggregateNode
  | JoinNode
  | UnionNode
  | SortNode
  | ThinNode
  | TopNode
  | LimitNode
  | ExchangeNode
  | WriteNode;

export function childrenOf(node: Node): readonly Node[] {
  if (node.kind === 'scan') return [];
  if (node.kind === 'join') return [node.left, node.right];
  return node.kind === 'union' ? node.inputs : [node.input];
}

/** Whether its output may leave out columns, which then are not copied. */
export function canNarrow(node: Node): boolean {
  if (node.kind === 'join') return !node.expiries && !node.residual && !onlyTests(node.how);
  return node.kind === 'filter' || node.kind === 'generate';
}

/** Inputs first. */
export function allNodes(node: Node): Node[] {
  return [...childrenOf(node).flatMap(allNodes), node];
}

/** Whether the stage that ends in a node calls a function that only the calling thread has. */
export function needsDriver(node: Node): boolean {
  if (node.kind === 'scan') return node.onDriver;
  if (node.kind === 'process' || (node.kind === 'transform' && !node.exported)) return true;
  if (node.kind === 'invoke' && node.udf.module === undefined) return true;
  return node.kind !== 'exchange' && childrenOf(node).some(needsDriver);
}
