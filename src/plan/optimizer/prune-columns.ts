// Removes the columns that nothing above reads, down to the scans, which then never decode them.
// Runs after `pushDownFilters`, so that a column that only a filter reads goes no further than that filter.
import { project } from '../build.js';
import { column, type Expr, exprsIn, type Named, passOn, references, TRUE } from '../expression.js';
import { exprsOf, outputOf, type Plan } from '../logical.js';
import type { Expiry } from '../streaming/bound.js';

type Ids = ReadonlySet<number>;

export function pruneColumns(plan: Plan): Plan {
  return prune(plan, new Set(outputOf(plan).map(({ id }) => id)));
}

/** A plan whose output has the wanted columns, and perhaps others. */
function prune(plan: Plan, wanted: Ids): Plan {
  const isWanted = ({ attribute }: Named): boolean => wanted.has(attribute.id);
  const readBy = (columns: readonly Named[]): Ids => new Set(references(columns.map(({ expr }) => expr)));
  const wantedAnd = (exprs: readonly Expr[]): Ids => new Set([...wanted, ...references(exprs)]);
  switch (plan.kind) {
    case 'scan': {
      const keep = (_: unknown, index: number): boolean => wanted.has(plan.output[index].id);
      return { ...plan, output: plan.output.filter(keep), positions: plan.positions.filter(keep) };
    }
    case 'project': {
      const columns = plan.columns.filter(isWanted);
      return { ...plan, columns, input: prune(plan.input, readBy(columns)) };
    }
    case 'aggregate': {
      // What a stream stores must not depend on what is selected after it, which a restart may change.
      const aggregates = plan.state ? plan.aggregates : plan.aggregates.filter(isWanted);
      return { ...plan, aggregates, input: narrow(plan.input, readBy([...plan.keys, ...aggregates])) };
    }
    case 'filter':
      return { ...plan, input: prune(plan.input, wantedAnd([plan.condition])) };
    case 'limit':
    case 'broadcast':
      return { ...plan, input: narrow(plan.input, wanted) };
    case 'sort':
      return { ...plan, input: narrow(plan.input, wantedAnd(plan.keys.map(({ expr }) => expr))) };
    case 'repartition':
      return { ...plan, input: narrow(plan.input, wantedAnd(plan.keys)) };
    case 'join': {
      const needed = wantedAnd([plan.condition]);
      return { ...plan, left: narrow(plan.left, needed), right: narrow(plan.right, needed) };
    }
    case 'union': {
      const keep = (_: unknown, index: number): boolean => wanted.has(plan.output[index].id);
      const inputs = plan.inputs.map((input) =>
        pruneColumns({ kind: 'project', input, columns: outputOf(input).filter(keep).map(passOn) }),
      );
      return { ...plan, output: plan.output.filter(keep), inputs };
    }
    case 'watermark':
      return { ...plan, input: prune(plan.input, wantedAnd([column(plan.time)])) };
    case 'windows':
    case 'generate':
      return { ...plan, input: narrow(plan.input, wantedAnd(exprsOf(plan))) };
    case 'analytic': {
      const calls = plan.calls.filter(isWanted);
      return calls.length === 0
        ? prune(plan.input, wanted)
        : { ...plan, calls, input: narrow(plan.input, wantedAnd(exprsIn(calls))) };
    }
    case 'expand': {
      const keep = (_: unknown, index: number): boolean => wanted.has(plan.output[index].id);
      const projections = plan.projections.map((exprs) => exprs.filter(keep));
      return {
        ...plan,
        projections,
        output: plan.output.filter(keep),
        input: prune(plan.input, new Set(references(projections.flat()))),
      };
    }
    case 'number':
      return wanted.has(plan.row.id) ? { ...plan, input: prune(plan.input, wanted) } : prune(plan.input, wanted);
    case 'deduplicate':
      return {
        ...plan,
        input: narrow(plan.input, wantedAnd([...plan.keys.map(({ expr }) => expr), ...timesIn(plan.expiries)])),
      };
    case 'late':
      return {
        ...plan,
        input: prune(
          plan.input,
          wantedAnd([...timesIn(plan.expiries), plan.counts ?? TRUE, ...plan.reported.map(column)]),
        ),
      };
    case 'invoke':
      return wanted.has(plan.result.id)
        ? { ...plan, input: narrow(plan.input, wantedAnd(exprsOf(plan))) }
        : prune(plan.input, wanted);
    case 'process':
    case 'transform': // It reads its input by position.
      return { ...plan, input: pruneColumns(project(plan.input, outputOf(plan.input).map(passOn))) };
    case 'cache':
      return { ...plan, input: prune(plan.input, wanted) };
    case 'alias':
      return plan;
  }
}

function timesIn(expiries: readonly Expiry[] = []): Expr[] {
  return expiries.map(({ time }) => time);
}

/** A plan whose output has only wanted columns: for the inputs of operators that copy or hold rows. */
function narrow(plan: Plan, wanted: Ids): Plan {
  const pruned = prune(plan, wanted);
  const output = outputOf(pruned);
  const kept = output.filter(({ id }) => wanted.has(id));
  return kept.length === output.length ? pruned : { kind: 'project', input: pruned, columns: kept.map(passOn) };
}
