// The tables in which a physical plan's operators keep their state, and what that state means.

import type { Zone } from '../../compute/time/zone.js';
import type { StateTable } from '../../storage/state-log.js';
import type { Field } from '../../types/data-type.js';
import { parseFields } from '../../types/ddl.js';
import { display } from '../display.js';
import { type Expr, exprsIn } from '../expression.js';
import { attributesOf, preserves } from '../logical.js';
import { allNodes, type Node } from '../physical/node.js';
import { describeBound } from './bound.js';

export interface PlannedTable extends StateTable {
  readonly node: Node;
  /** The columns by whose hash its rows are dealt to the operator's partitions. */
  readonly routedBy: readonly number[];
}

const ID_FIELDS: readonly Field[] = parseFields('_run BIGINT, _row BIGINT');
const MATCHED: readonly Field[] = parseFields('_matched BOOLEAN');

const plain = ({ name, type }: Field): Field => ({ name, type, nullable: true });
const range = (start: number, end: number): number[] =>
  Array.from({ length: end - start }, (_, index) => start + index);

/** Operators are numbered from 1, inputs first. `entryFields` are those of a user's state, after its key. */
export function stateTables(root: Node, zone: Zone, entryFields: readonly Field[]): PlannedTable[] {
  const tables = allNodes(root).map((node) => tablesOf(node, zone, entryFields).map((table) => ({ ...table, node })));
  return tables
    .filter((own) => own.length > 0)
    .flatMap((own, index) =>
      own.map((table) => ({ ...table, name: `${index + 1}-${table.name}`, fields: table.fields.map(plain) })),
    );
}

function tablesOf(node: Node, zone: Zone, entryFields: readonly Field[]): Omit<PlannedTable, 'node'>[] {
  if (!node.streaming) return [];
  const text = (exprs: readonly Expr[]): string => exprs.map((expr) => display(expr, zone, 'plan')).join(', ');
  const keyFields = (keys: readonly Expr[]): Field[] =>
    keys.map((key, index) => ({ ...key, name: `_key${index + 1}` }));
  switch (node.kind) {
    case 'aggregate': {
      if (node.phase === 'partial') return [];
      const keyCount = node.keys.length;
      const closes = (node.state?.expiries ?? []).slice(0, 1).map(({ bound }) => `, closed by ${describeBound(bound)}`);
      const meaning = `${text(exprsIn(node.aggregates)) || 'groups'} by ${text(exprsIn(node.keys)) || 'nothing'}${closes.join('')}`;
      const routedBy = range(node.sessions ? 2 : 0, keyCount);
      return [
        { name: node.sessions ? 'sessions' : 'aggregate', meaning, fields: node.input.output, keyCount, routedBy },
      ];
    }
    case 'deduplicate': {
      const times = node.withinWatermark ? node.expiries.map(({ time }) => ({ ...time, name: '_time' })) : [];
      const meaning = `distinct ${text(exprsIn(node.keys))}${node.withinWatermark ? ' within the watermark' : ''}`;
      const keyCount = node.keys.length;
      return [
        {
          name: 'duplicates',
          meaning,
          fields: [...attributesOf(node.keys), ...times],
          keyCount,
          routedBy: range(0, keyCount),
        },
      ];
    }
    case 'join': {
      if (!node.expiries) return [];
      const condition = `${node.how} join of [${text(node.leftKeys)}] with [${text(node.rightKeys)}]${node.residual ? ` where ${text([node.residual])}` : ''}`;
      const front = [...ID_FIELDS, ...MATCHED];
      return (['left', 'right'] as const).map((side) => ({
        name: `join-${side}`,
        meaning: `${node[side].output.map(({ name }) => name).join(', ')} for the ${condition}`,
        fields: [...front, ...keyFields(node.leftKeys), ...node[side].output],
        keyCount: ID_FIELDS.length,
        routedBy: range(front.length, front.length + node.leftKeys.length),
      }));
    }
    case 'process': {
      const meaning = `values by ${text(node.keys) || 'nothing'}`;
      const values = {
        name: 'values',
        meaning,
        fields: [...keyFields(node.keys), ...entryFields],
        keyCount: node.keys.length,
        routedBy: [],
      };
      const fields = [...ID_FIELDS, ...node.input.output];
      const waiting = {
        name: 'waiting',
        meaning: `rows of ${node.input.output.map(({ name }) => name).join(', ')}`,
        fields,
        keyCount: ID_FIELDS.length,
        routedBy: [],
      };
      return node.eventTime ? [values, waiting] : [values];
    }
    default:
      return [];
  }
}

/** Whether a node holds back rows that only the end of time would bring out. */
export function holdsOutput(node: Node): boolean {
  if (node.kind === 'aggregate') return node.state?.emits === 'append' && node.phase !== 'partial';
  if (node.kind === 'join')
    return node.expiries !== undefined && (preserves(node.how, 'left') || preserves(node.how, 'right'));
  return node.kind === 'process' && node.streaming;
}
