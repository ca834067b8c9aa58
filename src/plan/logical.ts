// Logical plans: what a query means. They are immutable, and are resolved as they are built.
import type { KeyedFunction } from '../compute/keyed-function.js';
import type { WindowShape } from '../compute/time/windows.js';
import type { Table } from './connector.js';
import type { Attribute, Call, Expr, Named, SortKey } from './expression.js';
import { isStreamTable, type OutputMode } from './stream-connector.js';
import type { Expiry } from './streaming/bound.js';

export type JoinType = 'inner' | 'left' | 'right' | 'full' | 'semi' | 'anti';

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
}

export interface Repartition {
  readonly kind: 'repartition';
  readonly input: Plan;
  /** Unset means `spark.sql.shuffle.partitions`. */
  readonly partitions: number | undefined;
  /** With none, rows are dealt out in turn. */
  readonly keys: readonly Expr[];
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

export type Plan =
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

export function attributesOf(columns: readonly Named[]): Attribute[] {
  return columns.map(({ attribute }) => attribute);
}

/** Whether a join keeps the rows of one side that match nothing. */
export function preserves(how: JoinType, side: 'left' | 'right'): boolean {
  return how === 'full' || how === side || (how === 'anti' && side === 'left');
}

export function joinOutput(
  how: JoinType,
  left: readonly Attribute[],
  right: readonly Attribute[],
): readonly Attribute[] {
  if (how === 'semi' || how === 'anti') return left;
  const padded = (side: readonly Attribute[], canBeMissing: boolean): readonly Attribute[] =>
    canBeMissing ? side.map((attribute) => ({ ...attribute, nullable: true })) : side;
  return [...padded(left, preserves(how, 'right')), ...padded(right, preserves(how, 'left'))];
}

export function outputOf(plan: Plan): readonly Attribute[] {
  switch (plan.kind) {
    case 'scan':
    case 'union':
    case 'alias':
    case 'process':
      return plan.output;
    case 'windows':
      return [...outputOf(plan.input), plan.start];
    case 'project':
      return attributesOf(plan.columns);
    case 'aggregate':
      return attributesOf([...plan.keys, ...plan.aggregates]);
    case 'join':
      return joinOutput(plan.how, outputOf(plan.left), outputOf(plan.right));
    case 'filter':
    case 'sort':
    case 'limit':
    case 'repartition':
    case 'watermark':
    case 'deduplicate':
    case 'late':
      return outputOf(plan.input);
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
  const each = <T extends { expr: Expr }>(items: readonly T[]): T[] =>
    items.map((item) => ({ ...item, expr: rewrite(item.expr) }));
  switch (plan.kind) {
    case 'project':
      return { ...plan, columns: each(plan.columns) };
    case 'filter':
    case 'join':
      return { ...plan, condition: rewrite(plan.condition) };
    case 'aggregate':
      return { ...plan, keys: each(plan.keys), aggregates: each(plan.aggregates) };
    case 'sort':
      return { ...plan, keys: each(plan.keys) };
    case 'repartition':
      return { ...plan, keys: plan.keys.map(rewrite) };
    default:
      return plan;
  }
}
