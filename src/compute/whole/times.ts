// Rounds a column of times down, where one origin and unit serve all its rows.
import { allocate, type Vector, vector } from '../batch.js';
import { copyOut, doublesAt, put, RESULT, scratch, VALUES } from './scratch.js';

/** In microseconds. The origin is at or before the earliest time. */
export interface Grid {
  readonly origin: number;
  readonly unit: number;
}

const MAX_DISTANCE = 2 ** 52;

/** It gets the earliest and the latest value, those under nulls among them, as safe integers. */
export type GridFinder = (earliest: number, latest: number) => Grid | undefined;

export function flooredTimes(times: Vector, gridOf: GridFinder): Vector | undefined {
  const { type, length, values, validity } = times;
  scratch.exports.longBounds(put(VALUES, values), length, RESULT);
  const [earliest, latest] = doublesAt(RESULT, 2);
  const grid = earliest > -MAX_DISTANCE && latest < MAX_DISTANCE ? gridOf(earliest, latest) : undefined;
  if (!grid || latest - grid.origin >= MAX_DISTANCE) return undefined;
  scratch.exports.floorLongs(VALUES, length, grid.origin, grid.unit);
  return vector(type, length, copyOut(VALUES, allocate('int64', length)), validity);
}

/** The grid of `unit` that has `offset` on it. */
export function gridThrough(offset: number, unit: number, earliest: number): Grid {
  return { origin: Math.floor((earliest - offset) / unit) * unit + offset, unit };
}
