// The package's entry point: its exports, and the one place that joins the API, the engine and the connectors.
import { createRequire } from 'node:module';
import { connectors } from '../connectors/index.js';
import { useMachinery } from './api/session.js';
import { Monitor } from './monitor/monitor.js';
import { WatchedBackend } from './monitor/watched-backend.js';
import { LateBackend } from './runtime/late-backend.js';
import { LocalBackend } from './runtime/local-backend.js';
import { serveMetrics, serveUi } from './ui/server.js';

useMachinery((settings) => {
  const local = new LocalBackend(connectors, () => createRequire(import.meta.url).resolve('#worker'));
  const { cluster } = settings;
  const backend = cluster
    ? new LateBackend(async () => (await import('./spark.js')).sparkBackend(cluster, settings, local))
    : local;
  const monitor = new Monitor(settings, { serveUi, serveMetrics });
  return { backend: new WatchedBackend(backend, monitor), monitor };
});

export { writeAtomically } from '../connectors/files/write-atomically.js';
export {
  type FileBatch,
  type NewFilesOptions,
  type NewFilesResult,
  processNewFiles,
} from '../connectors/new-files/process-new-files.js';
export { Column } from './api/column.js';
export type {
  Chunk,
  Chunks,
  ScanContext,
  Sink,
  SinkWriter,
  Source,
  StreamSource,
  WriteContext,
} from './api/connectors.js';
export { DataFrame } from './api/data-frame.js';
export type {
  ArrowReadOptions,
  ArrowWriteOptions,
  CsvReadOptions,
  CsvWriteOptions,
  JsonReadOptions,
  JsonWriteOptions,
  ParquetReadOptions,
  ParquetWriteOptions,
  TextReadOptions,
} from './api/format-options.js';
export { functions } from './api/functions.js';
export type { GroupedData, PivotedData } from './api/grouped-data.js';
export { defineJob, type Job, type JobContext } from './api/job.js';
export type { MapPartitionsOptions, PartitionMapper } from './api/map-partitions.js';
export type { DataFrameNaFunctions } from './api/na.js';
export type { DataFrameReader } from './api/reader.js';
export type { Decimal, Int } from './api/row-types.js';
export type { RowOfSchema, Schema, SchemaLike } from './api/schema.js';
export { Session, type SessionBuilder } from './api/session.js';
export * as types from './api/types.js';
export type { UdfOptions, UdfRegistration, UserDefinedFunction } from './api/udf.js';
export type { DataFrameStatFunctions } from './api/stat.js';
export { Window, type WindowSpec } from './api/window.js';
export type { DataFrameWriter, SaveMode } from './api/writer.js';
export { type ErrorCode, type ErrorPlace, SluiceError } from './errors.js';
export type { Progress, WriteResult } from './plan/backend.js';
export { concatDfs } from './transformers/concat.js';
export { type FuzzySelectOptions, FuzzySelectTransformer } from './transformers/fuzzy-select.js';
export type { DataType, Field } from './types/data-type.js';

export type { KeyState, StateProcessor } from './api/keyed-state.js';
export type {
  FolderReadOptions,
  FolderWriteOptions,
  KafkaReadOptions,
  KafkaWriteOptions,
  ReplayOptions,
} from './api/stream-options.js';
export type { DataStreamReader } from './api/stream-reader.js';
export type { DataStreamWriter, SideOutput, Trigger } from './api/stream-writer.js';
export type { StreamingQuery } from './api/streaming-query.js';
export type { OutputMode } from './plan/stream-connector.js';
export type { StreamProgress } from './plan/stream-request.js';
