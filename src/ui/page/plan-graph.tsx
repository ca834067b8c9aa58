import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { counted, formatBytes, formatMillis } from '../../figures.js';
import { isSkewed, type OperatorProfile, type StageProfile } from '../../plan/profile.js';
import { splitLabel } from '../page-data.js';
import { type Box, layOut } from './graph-layout.js';

/** A wide plan is shrunk to fit the page while it can still be read, and then scrolls. */
const [LEAST_ZOOM, PAGE_WIDTH, MARGINS] = [0.75, 1560, 100];

const BYTES_OF = { scan: 'read', send: 'shuffled', receive: 'received', write: '', compute: '' } as const;

const placed = ({ x, y, width, height }: Box): Record<string, string> => ({
  left: `${x}px`,
  top: `${y}px`,
  width: `${width}px`,
  height: `${height}px`,
});

function sizesOf({ role, bytes, peakBytes }: OperatorProfile): string {
  if (bytes > 0) return `${formatBytes(bytes)} ${BYTES_OF[role]}`;
  return peakBytes > 0 ? `${formatBytes(peakBytes)} held` : '';
}

function Partitions({ operator }: { operator: OperatorProfile }): VNode | null {
  const { rows, rowsByPartition, skew } = operator;
  if (rows === 0 || rowsByPartition.length < 2) return null;
  const most = Math.max(...rowsByPartition);
  return (
    <span
      class={`partitions ${isSkewed(operator) ? 'skewed' : ''}`}
      title={`Rows by partition. The largest has ${skew.toFixed(2)} times the mean.`}
    >
      {isSkewed(operator) && `${skew.toFixed(1)}× skew`}
      <svg
        viewBox={`0 0 ${rowsByPartition.length} 1`}
        preserveAspectRatio="none"
        width={Math.min(40, 6 * rowsByPartition.length)}
        height="14"
      >
        {rowsByPartition.map((count, index) => {
          const height = Math.max(count / most, 0.07);
          return <rect key={index} x={index} y={1 - height} width="0.75" height={height} />;
        })}
      </svg>
    </span>
  );
}

function Operator(props: {
  box: Box;
  operator: OperatorProfile;
  share: number;
  isChosen: boolean;
  onChoose: () => void;
}): VNode {
  const { operator, share } = props;
  const [name, detail] = splitLabel(operator);
  return (
    <button
      class={`operator ${operator.role}`}
      style={placed(props.box)}
      title={operator.label}
      aria-pressed={props.isChosen}
      onClick={props.onChoose}
    >
      <span class="line">
        <b>{name}</b>
        <span class="time">{formatMillis(operator.millis)}</span>
      </span>
      <code>{detail}</code>
      <span class="line">
        <span class="rows">{counted(operator.rows, 'row')}</span>
        <Partitions operator={operator} />
      </span>
      <span class="line aside">
        <span>{sizesOf(operator)}</span>
        {operator.spilledBytes > 0 && <span class="spill">{formatBytes(operator.spilledBytes)} spilled</span>}
      </span>
      <span class="share" style={{ width: `${100 * share}%` }} />
    </button>
  );
}

export function PlanGraph({ stages }: { stages: readonly StageProfile[] }): VNode {
  const [chosen, choose] = useState<number | undefined>(undefined);
  const layout = layOut(stages);
  const { width, height, nodes } = layout;
  const millis = nodes.reduce((total, { operator }) => total + operator.millis, 0);
  const zoom = Math.max(LEAST_ZOOM, Math.min(1, (Math.min(innerWidth, PAGE_WIDTH) - MARGINS) / width));
  const label = nodes.find(({ operator }) => operator.id === chosen)?.operator.label;
  return (
    <div class="card">
      <div class="scrolls canvas">
        <div class="graph" style={{ width: `${width}px`, height: `${height}px`, zoom }}>
          {layout.stages.map(({ stage, ...box }) => (
            <div key={stage.id} class="stage" style={placed(box)}>
              <b>Stage {stage.id}</b> {counted(stage.partitions, 'task')} on {stage.place}
            </div>
          ))}
          <svg class="edges" width={width} height={height}>
            <marker id="arrow" viewBox="0 0 8 8" refX="8" refY="4" markerWidth="5" markerHeight="5" orient="auto">
              <path d="M0 0 8 4 0 8z" />
            </marker>
            {layout.edges.map(({ points, isExchange }, index) => (
              <polyline
                key={index}
                class={isExchange ? 'exchange' : undefined}
                points={points.join(' ')}
                marker-end="url(#arrow)"
              />
            ))}
          </svg>
          {nodes.map(({ operator, ...box }) => (
            <Operator
              key={operator.id}
              box={box}
              operator={operator}
              share={operator.millis / (millis || 1)}
              isChosen={operator.id === chosen}
              onChoose={() => choose(operator.id)}
            />
          ))}
        </div>
      </div>
      <p class="caption">
        {label === undefined ? (
          "The bar under an operator is its share of the query's time. Choose one to read it in full."
        ) : (
          <code>{label}</code>
        )}
      </p>
    </div>
  );
}
