// Places a plan. Stages stand in columns, from the inputs on the left to the result on the right. Within a stage rows
// flow down, and each of its inputs has a column of its own, so an exchange can always come in from above.
import type { OperatorProfile, StageProfile } from '../../plan/profile.js';

export const NODE = { width: 248, height: 88 };
const GAP = { across: 14, down: 20, gutter: 40, stages: 18 };
const [PADDING, HEADER, LANE] = [12, 34, 7];

export interface Box {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

type Point = readonly [x: number, y: number];

export interface Layout {
  readonly width: number;
  readonly height: number;
  readonly stages: readonly (Box & { readonly stage: StageProfile })[];
  readonly nodes: readonly (Box & { readonly operator: OperatorProfile })[];
  readonly edges: readonly { readonly points: readonly Point[]; readonly isExchange: boolean }[];
}

/** A stage's operators on a grid, whose rows count up from its last operator. */
interface Grid {
  readonly stage: StageProfile;
  readonly cells: readonly { readonly operator: OperatorProfile; readonly column: number; readonly row: number }[];
  readonly feeders: readonly Grid[];
  readonly width: number;
  readonly height: number;
}

function gridOf(stage: StageProfile, all: readonly StageProfile[]): Grid {
  const [cells, feeders] = [new Array<Grid['cells'][number]>(), new Array<Grid>()];
  const byId = new Map(stage.operators.map((operator) => [operator.id, operator]));
  let columns = 0;
  const place = (operator: OperatorProfile, row: number): void => {
    cells.push({ operator, column: columns, row });
    const inputs = operator.inputs.flatMap((id) => byId.get(id) ?? []);
    for (const input of inputs) place(input, row + 1);
    if (inputs.length === 0) columns++;
    const feeder = all.find(({ operators }) => operator.role === 'receive' && operators[0].id === operator.inputs[0]);
    if (feeder) feeders.push(gridOf(feeder, all));
  };
  place(stage.operators[0], 0);
  const rows = 1 + Math.max(...cells.map(({ row }) => row));
  const width = 2 * PADDING + columns * (NODE.width + GAP.across) - GAP.across;
  return {
    stage,
    cells,
    feeders,
    width,
    height: HEADER + laneRoom(feeders.length) + rows * (NODE.height + GAP.down) - GAP.down + PADDING,
  };
}

const laneRoom = (lanes: number): number => 10 + Math.max(lanes, 1) * LANE;

export function layOut(profiles: readonly StageProfile[]): Layout {
  const root = gridOf(profiles[profiles.length - 1], profiles);
  const widths: number[] = [];
  const measure = (grid: Grid, depth: number): void => {
    widths[depth] = Math.max(widths.at(depth) ?? 0, grid.width);
    for (const feeder of grid.feeders) measure(feeder, depth + 1);
  };
  measure(root, 0);
  const leftOf = (depth: number): number => widths.slice(depth + 1).reduce((x, width) => x + width + GAP.gutter, 0);

  const [stages, edges] = [new Array<Layout['stages'][number]>(), new Array<Layout['edges'][number]>()];
  const nodes = new Map<number, Layout['nodes'][number]>();
  const nextTop = widths.map(() => 0);
  const place = (grid: Grid, depth: number, least: number): void => {
    const { stage, cells, feeders, width, height } = grid;
    const [x, y] = [leftOf(depth), Math.max(least, nextTop[depth])];
    nextTop[depth] = y + height + GAP.stages;
    stages.push({ stage, x, y, width, height });
    for (const { operator, column, row } of cells) {
      const top = y + height - PADDING - NODE.height - row * (NODE.height + GAP.down);
      nodes.set(operator.id, { operator, ...NODE, x: x + PADDING + column * (NODE.width + GAP.across), y: top });
    }
    for (const feeder of feeders) place(feeder, depth + 1, y);
    let lane = 0;
    for (const { operator } of cells) {
      const to = nodes.get(operator.id) as Box;
      for (const from of operator.inputs.flatMap((id) => nodes.get(id) ?? [])) {
        const isExchange = operator.role === 'receive';
        const points = isExchange
          ? across(from, to, x - GAP.gutter + 12 + ((lane * LANE) % 21), y + HEADER + lane++ * LANE)
          : down(from, to);
        edges.push({ points, isExchange });
      }
    }
  };
  place(root, 0, 0);
  return {
    width: leftOf(0) + widths[0],
    height: Math.max(...nextTop) - GAP.stages,
    stages,
    nodes: [...nodes.values()],
    edges,
  };
}

const middleOf = ({ x, width }: Box): number => x + width / 2;

function down(from: Box, to: Box): Point[] {
  const start: Point = [middleOf(from), from.y + from.height];
  if (from.x === to.x) return [start, [middleOf(to), to.y]];
  const level = to.y + to.height / 2;
  return [start, [middleOf(from), level], [to.x + to.width, level]];
}

function across(from: Box, to: Box, gutter: number, lane: number): Point[] {
  const level = from.y + from.height / 2;
  return [
    [from.x + from.width, level],
    [gutter, level],
    [gutter, lane],
    [middleOf(to), lane],
    [middleOf(to), to.y],
  ];
}
