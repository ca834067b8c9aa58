// A graph's ids and edges alone, computed once and checked, which is what every algorithm starts from.
import { inspect } from 'node:util';
import { type Column, type DataFrame, functions as F, SluiceError } from 'sluice';
import { checkText, invalidArgument } from '../arguments.js';
import type { Workspace } from './workspace.js';

export interface Topology {
  /** `id` */
  readonly ids: DataFrame;
  /** `src`, `dst` and `weight`. Each end is among the ids, and of their type. */
  readonly edges: DataFrame;
}

const malformed = (problem: string): SluiceError => new SluiceError('MALFORMED_RECORD', problem);

/** The type that holds all three columns' values. */
export function idType(vertices: DataFrame, edges: DataFrame): string {
  const ends = [vertices.select('id'), edges.select('src'), edges.select('dst')] as DataFrame[];
  const types = ends.map(({ dtypes }) => dtypes[0][1]);
  // Spark's rules would read '01' and '1' as the same number.
  if (types.includes('string') && new Set(types).size > 1)
    throw new SluiceError(
      'DATATYPE_MISMATCH',
      `id, src and dst are of the types ${types.join(', ')}. Cast them to one.`,
    );
  return ends.reduce((all, end) => all.union(end)).dtypes[0][1];
}

function weightOf(edges: DataFrame, name: string): Column {
  const [[, type]] = edges.select(checkText('The option weight', name)).dtypes;
  if (/^(\w*int|float|double|decimal.*)$/.test(type)) return F.col(name).cast('double');
  throw invalidArgument('The option weight', 'a column of numbers', `${name} ${type}`);
}

export async function topologyOf(
  space: Workspace,
  vertices: DataFrame,
  given: DataFrame,
  weight?: string,
): Promise<Topology> {
  const type = idType(vertices, given);
  const [id, src, dst] = ['id', 'src', 'dst'].map((name) => F.col(name).cast(type).alias(name));
  const weights = weight === undefined ? [] : [weightOf(given, weight).alias('weight')];
  const [ids, edges] = [await space.keep(vertices.select(id)), await space.keep(given.select(src, dst, ...weights))];

  const repeated = (await ids.groupBy('id').count().filter('count > 1 OR id IS NULL').first()) as
    { id: unknown } | undefined;
  if (repeated)
    throw malformed(
      repeated.id === null ? 'A vertex has a null id.' : `More than one vertex has the id ${inspect(repeated.id)}.`,
    );
  const ends = edges.select(F.col('src').alias('id')).union(edges.select('dst'));
  const unknown = await ends.join(ids, 'id', 'anti').first();
  if (unknown)
    throw malformed(
      `An edge has the end ${inspect(unknown.id)}, which is no vertex. Add the vertex, or filter such edges out.`,
    );
  if (weight === undefined) return { ids, edges: edges.withColumn('weight', F.lit(1).cast('double')) };

  const wrong = (await edges.filter(F.col('weight').between(0, Number.MAX_VALUE).eqNullSafe(true).not()).first()) as
    Record<string, unknown> | undefined;
  if (wrong)
    throw malformed(
      `The edge from ${inspect(wrong.src)} to ${inspect(wrong.dst)} has the ${weight} ${inspect(wrong.weight)}. A weight must be a finite number from 0 up.`,
    );
  return { ids, edges };
}

/** Each pair of neighbours once, with the lesser as `src`, and no loop. */
export function simpleEdges(edges: DataFrame): DataFrame {
  return edges.filter('src <> dst').selectExpr('least(src, dst) AS src', 'greatest(src, dst) AS dst').distinct();
}
