// The pieces that every view is made of. Text reaches the page only as text nodes and attributes.
import type { ComponentChildren, VNode } from 'preact';
import { formatBytes, formatCount, formatMillis } from '../../figures.js';
import type { Failure, Span } from '../../monitor/views.js';
import type { Polled } from './polling.js';

export const linkTo = (...parts: readonly (string | number)[]): string => `#/${parts.join('/')}`;

/** On the viewer's clock, unless a zone is given. */
export function formatTime(time: number, timeZone?: string): string {
  try {
    return new Date(time).toLocaleString('sv-SE', { timeZone });
  } catch {
    // The browser does not know the zone by that name.
    return `${formatTime(time, 'UTC')} UTC`;
  }
}

export const lasted = ({ startedAt, endedAt = Date.now() }: Omit<Span, 'status'>): string =>
  formatMillis(Math.max(0, endedAt - startedAt));
export const bytesIfAny = (bytes: number): string => (bytes > 0 ? formatBytes(bytes) : '');
export const countIfAny = (count: number | undefined): string => (count ? formatCount(count) : '');

export function Badge({ status }: { status: string }): VNode {
  return <span class={`badge ${status}`}>{status.replace('-', ' ')}</span>;
}

export function Bar({
  share,
  status,
  children,
}: {
  share: number;
  status: string;
  children?: ComponentChildren;
}): VNode {
  return (
    <span class="progress">
      <span class={`bar ${status}`} role="progressbar" aria-valuenow={Math.round(100 * share)}>
        <span style={{ width: `${100 * share}%` }} />
      </span>
      {children}
    </span>
  );
}

export function Problem({ error }: { error: Failure | undefined }): VNode | null {
  if (!error) return null;
  return (
    <p class="problem">
      {error.code && <b>{error.code} </b>}
      {error.message}
    </p>
  );
}

export function Figures({ of }: { of: Readonly<Record<string, string | false | undefined>> }): VNode {
  return (
    <dl class="figures">
      {Object.entries(of).map(
        ([name, value]) =>
          value && (
            <div key={name}>
              <dt>{name}</dt>
              <dd>{value}</dd>
            </div>
          ),
      )}
    </dl>
  );
}

export function Heading(props: { title: string; status?: string; children?: ComponentChildren }): VNode {
  return (
    <div class="heading">
      <h1>{props.title}</h1>
      {props.status && <Badge status={props.status} />}
      <span class="aside">{props.children}</span>
    </div>
  );
}

/** A column whose name starts with `#` holds figures, and is set to the right. */
export type Columns<Row> = Readonly<Record<string, (row: Row) => ComponentChildren>>;

export function Table<Row>({
  rows,
  columns,
  empty,
}: {
  rows: readonly Row[];
  columns: Columns<Row>;
  empty?: string;
}): VNode {
  if (rows.length === 0) return <p class="empty">{empty}</p>;
  const shown = Object.entries(columns).map(([name, cell]) => ({
    name: name.replace(/^#/, ''),
    cell,
    class: name.startsWith('#') ? 'figure' : undefined,
  }));
  return (
    <div class="card scrolls">
      <table>
        <thead>
          <tr>
            {shown.map((column) => (
              <th key={column.name} class={column.class}>
                {column.name}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row, index) => (
            <tr key={index}>
              {shown.map((column) => (
                <td key={column.name} class={column.class}>
                  {column.cell(row)}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

export function Waiting({ on: { refusal, isOffline } }: { on: Polled<unknown> }): VNode {
  return <p class="empty">{refusal ?? (isOffline ? 'This cannot be fetched now.' : 'Loading…')}</p>;
}
