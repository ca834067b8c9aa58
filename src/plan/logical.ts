// Logical plans: what a query means. They are immutable, and are resolved as they are built.
import type { KeyedFunction } from '../compute/keyed-function.js';
import type { WindowShape } from '../compute/time/windows.js';
import type { BatchTransform, Udf } from '../compute/user-code.js';
import type { Table } from './connector.js';
import {
  type Attribute,
  type Call,
  type Expr,
  mapEach,
  type Named,
  type Over,
  reads,
  type SortKey,
} from './expression.js';
import { isStreamTable, type OutputMode } from './stream-connector.js';
import type { Expiry } from './streaming/bound.js';

export type JoinType = 'inner' | 'left' | 'right' | 'full' | 'semi' | 'anti' | 'mark';

export interface Scan {
  readonly kind: 'scan';
  readonly table: Table;
  readonly output: readonly Attribute[];
  /** Where each output column is in the table. */
  readonly positions: readonly number[];
}

export interface Project {
  readonly kind: 'project';
  readonly input: Plan;
  readonly columns: readonly Named[];
}

export interface Filter {
  readonly kind: 'filter';
  readonly input: Plan;
  readonly condition: Expr;
}

export interface Aggregate {
  readonly kind: 'aggregate';
  readonly input: Plan;
  readonly keys: readonly Named[];
  readonly aggregates: readonly Named<Call>[];
  /** Whether the first two keys are the start and the end of a session, and so merge where they overlap. */
  readonly sessions: boolean;
  /** On a stream: which groups it emits, and when they close, in terms of its output. */
  readonly state?: AggregateState;
}

export interface AggregateState {
  readonly emits: OutputMode;
  readonly expiries: readonly Expiry[];
}

export interface Join {
  readonly kind: 'join';
  readonly left: Plan;
  readonly right: Plan;
  readonly how: JoinType;
  readonly condition: Expr;
  /** A mark join gives each left row once, with this column to say whether it has a match. */
  readonly mark?: Attribute;
  /** For a lateral join: the columns by which the right side knows the left row, and their values. */
  readonly correlation?: readonly Named[];
  /** For two streams: when each side's rows can match no more. */
  readonly expiries?: Readonly<Record<'left' | 'right', readonly Expiry[]>>;
}

/** Its inputs have the types of its output, by position. */
export interface Union {
  readonly kind: 'union';
  readonly inputs: readonly Plan[];
  readonly output: readonly Attribute[];
}

export interface Sort {
  readonly kind: 'sort';
  readonly input: Plan;
  readonly keys: readonly SortKey[];
}

export interface Limit {
  readonly kind: 'limit';
  readonly input: Plan;
  readonly count: number;
  /** How many rows are passed over first. */
  readonly offset?: number;
}

export interface Repartition {
  readonly kind: 'repartition';
  readonly input: Plan;
  /** Unset means `spark.sql.shuffle.partitions`. */
  readonly partitions: number | undefined;
  /** With none, rows are dealt out in turn. */
  readonly keys: readonly Expr[];
  /** Leaves an input alone that has no more partitions than this. */
  readonly atMost?: boolean;
}

/** The columns of its input under new identities, by position, which lets a frame be joined with itself. */
export interface Alias {
  readonly kind: 'alias';
  readonly input: Plan;
  readonly output: readonly Attribute[];
}

/** Names the event time of a stream, whose rows may be out of order by up to `delay` microseconds. */
export interface Watermark {
  readonly kind: 'watermark';
  readonly input: Plan;
  readonly time: Attribute;
  readonly delay: number;
}

/** Each row once for every window that holds its time, with the window's start. */
export interface Windows {
  readonly kind: 'windows';
  readonly input: Plan;
  readonly time: Expr;
  readonly shape: WindowShape;
  readonly start: Attribute;
  /** Passes a row with no time on once, with no start, so that it can be counted as late. */
  readonly keepsTimeless?: boolean;
}

export interface Deduplicate {
  readonly kind: 'deduplicate';
  readonly input: Plan;
  readonly keys: readonly Named[];
  readonly withinWatermark: boolean;
  /** If set, every row is kept, and this column says which are the first of their keys. */
  readonly mark?: Attribute;
  /** On a stream: when a key is forgotten, in terms of its first row. */
  readonly expiries?: readonly Expiry[];
}

/** A user's function with keyed state. */
export interface Process {
  readonly kind: 'process';
  readonly input: Plan;
  readonly keys: readonly Expr[];
  readonly eventTime: Expiry | undefined;
  readonly apply: KeyedFunction;
  readonly output: readonly Attribute[];
}

/** Drops the rows that come too late for the stateful step above it. */
export interface Late {
  readonly kind: 'late';
  readonly input: Plan;
  readonly expiries: readonly Expiry[];
  /** Which of the dropped rows count, if not all; and the columns in which they are reported. */
  readonly counts: Expr | undefined;
  readonly reported: readonly Attribute[];
}

/** Each row once for every projection. */
export interface Expand {
  readonly kind: 'expand';
  readonly input: Plan;
  readonly projections: readonly (readonly Expr[])[];
  readonly output: readonly Attribute[];
}

/** Each row once for every element of a collection, followed by `position` and `element`. */
export interface Generate {
  readonly kind: 'generate';
  readonly input: Plan;
  readonly collection: Expr;
  /** Whether a row with no elements is kept, with nulls. */
  readonly outer: boolean;
  readonly position: Attribute;
  readonly element: Attribute;
}

/** Adds a column for each call. All have the same partitioning and order. */
export interface Analytic {
  readonly kind: 'analytic';
  readonly input: Plan;
  readonly calls: readonly Named<Over>[];
  /** If set, only these rows of each partition are read, and the others may be missing or have wrong values. */
  readonly top?: Top;
}

/** The first `count` rows and their peers or, if `dense`, the first `count` sets of peers. */
export interface Top {
  readonly count: number;
  readonly dense: boolean;
}

/** Adds a column that numbers the rows of each partition, with the partition above bit 33. */
export interface Numbered {
  readonly kind: 'number';
  readonly input: Plan;
  readonly row: Attribute;
}

/** Keeps its input's rows once a query has computed them, until the store is released. */
export interface Cache {
  readonly kind: 'cache';
  readonly input: Plan;
  readonly store: { rows?: Promise<Table>; released?: boolean };
}

/** Adds a column with a UDF's result for the rows where `guard` is true. */
export interface Invoke {
  readonly kind: 'invoke';
  readonly input: Plan;
  readonly udf: Udf;
  readonly args: readonly Expr[];
  readonly guard: Expr;
  readonly result: Attribute;
}

/** A user's function of whole batches. That of `pipe` sees all partitions as one. */
export interface Transform {
  readonly kind: 'transform';
  readonly input: Plan;
  readonly name: 'mapBatches' | 'mapPartitions' | 'pipe';
  readonly apply: BatchTransform;
  /** Where any thread can find the function of `mapPartitions`. */
  readonly exported?: { readonly name: string; readonly module: string; readonly argument: unknown };
  readonly output: readonly Attribute[];
}

/** Says that its input is small enough to send to every partition of a join. */
export interface Broadcast {
  readonly kind: 'broadcast';
  readonly input: Plan;
}

export type Plan =
  | Invoke
  | Transform
  | Broadcast
  | Expand
  | Generate
  | Analytic
  | Numbered
  | Cache
  | Scan
  | Project
  | Filter
  | Aggregate
  | Join
  | Union
  | Sort
  | Limit
  | Repartition
  | Alias
  | Watermark
  | Windows
  | Deduplicate
  | Process
  | Late;

export function someNode(plan: Plan, test: (node: Plan) => boolean): boolean {
  return test(plan) || inputsOf(plan).some((input) => someNode(input, test));
}

export function isStreaming(plan: Plan): boolean {
  return someNode(plan, (node) => node.kind === 'scan' && isStreamTable(node.table));
}

/** Those of subqueries are found only once the plan is lowered. */
export function filesScanned(plan: Plan): readonly string[] {
  return plan.kind === 'scan' ? (plan.table.files ?? []) : inputsOf(plan).flatMap(filesScanned);
}

export function attributesOf(columns: readonly Named[]): Attribute[] {
  return columns.map(({ attribute }) => attribute);
}

/** Whether a join keeps the rows of one side that match nothing. */
export function preserves(how: JoinType, side: 'left' | 'right'): boolean {
  return how === 'full' || how === side || ((how === 'anti' || how === 'mark') && side === 'left');
}

/** Whether a join gives each left row at most once, and no column of the right side. */
export function onlyTests(how: JoinType): boolean {
  return how === 'semi' || how === 'anti' || how === 'mark';
}

function withMark(columns: readonly Attribute[], mark: Attribute | undefined): readonly Attribute[] {
  return mark ? [...columns, mark] : columns;
}

export function joinOutput(
  { how, mark }: Pick<Join, 'how' | 'mark'>,
  left: readonly Attribute[],
  right: readonly Attribute[],
): readonly Attribute[] {
  if (onlyTests(how)) return withMark(left, mark);
  const padded = (side: readonly Attribute[], canBeMissing: boolean): readonly Attribute[] =>
    canBeMissing ? side.map((attribute) => ({ ...attribute, nullable: true })) : side;
  return [...padded(left, preserves(how, 'right')), ...padded(right, preserves(how, 'left'))];
}

/** The columns that a node puts after those of its input. */
export function addedBy(plan: Plan): readonly Attribute[] {
  switch (plan.kind) {
    case 'windows':
      return [plan.start];
    case 'generate':
      return [plan.position, plan.element];
    case 'analytic':
      return attributesOf(plan.calls);
    case 'number':
      return [plan.row];
    case 'invoke':
      return [plan.result];
    case 'deduplicate':
      return withMark([], plan.mark);
    default:
      return [];
  }
}

export function outputOf(plan: Plan): readonly Attribute[] {
  if ('output' in plan) return plan.output;
  switch (plan.kind) {
    case 'project':
      return attributesOf(plan.columns);
    case 'aggregate':
      return attributesOf([...plan.keys, ...plan.aggregates]);
    case 'join':
      return joinOutput(plan, outputOf(plan.left), outputOf(plan.right));
    default:
      return [...outputOf(plan.input), ...addedBy(plan)];
  }
}

export function inputsOf(plan: Plan): readonly Plan[] {
  if (plan.kind === 'scan') return [];
  if (plan.kind === 'join') return [plan.left, plan.right];
  return plan.kind === 'union' ? plan.inputs : [plan.input];
}

export function mapInputs(plan: Plan, rewrite: (input: Plan) => Plan): Plan {
  if (plan.kind === 'scan') return plan;
  if (plan.kind === 'join') return { ...plan, left: rewrite(plan.left), right: rewrite(plan.right) };
  return plan.kind === 'union'
    ? { ...plan, inputs: plan.inputs.map(rewrite) }
    : { ...plan, input: rewrite(plan.input) };
}

/** Rewrites every node, inputs first. */
export function transformUp(plan: Plan, rewrite: (node: Plan) => Plan): Plan {
  return rewrite(mapInputs(plan, (input) => transformUp(input, rewrite)));
}

/** Rewrites the expressions of one node. */
export function mapExprs(plan: Plan, rewrite: (expr: Expr) => Expr): Plan {
  const each = <Item extends { expr: Expr }>(items: readonly Item[]): Item[] => mapEach(items, rewrite);
  switch (plan.kind) {
    case 'project':
      return { ...plan, columns: each(plan.columns) };
    case 'filter':
      return { ...plan, condition: rewrite(plan.condition) };
    case 'join':
      return { ...plan, condition: rewrite(plan.condition), correlation: plan.correlation && each(plan.correlation) };
    case 'aggregate':
      return { ...plan, keys: each(plan.keys), aggregates: each(plan.aggregates) };
    case 'sort':
      return { ...plan, keys: each(plan.keys) };
    case 'deduplicate':
      return { ...plan, keys: each(plan.keys) };
    case 'repartition':
    case 'process':
      return { ...plan, keys: plan.keys.map((key) => rewrite(key)) };
    case 'expand':
      return { ...plan, projections: plan.projections.map((exprs) => exprs.map((expr) => rewrite(expr))) };
    case 'invoke':
      return { ...plan, args: plan.args.map((arg) => rewrite(arg)), guard: rewrite(plan.guard) };
    case 'generate':
      return { ...plan, collection: rewrite(plan.collection) };
    case 'analytic':
      return { ...plan, calls: each(plan.calls) };
    case 'windows':
      return { ...plan, time: rewrite(plan.time) };
    default:
      return plan;
  }
}

export function exprsOf(plan: Plan): Expr[] {
  const exprs: Expr[] = [];
  mapExprs(plan, (expr) => exprs[exprs.push(expr) - 1]);
  return exprs;
}

export function planReads(plan: Plan, attributes: readonly Attribute[]): boolean {
  return someNode(plan, (node) => exprsOf(node).some((expr) => reads(expr, attributes)));
}
