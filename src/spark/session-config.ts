// The settings of the session on the cluster.
import { sessionZone, type Settings } from '../settings.js';

/** Spark's defaults, or for the last two our own, which a cluster may have changed. A plan's meaning rests on them. */
const FIXED: Readonly<Record<string, string>> = {
  'spark.sql.caseSensitive': 'false',
  'spark.sql.timestampType': 'TIMESTAMP_LTZ',
  'spark.sql.mapKeyDedupPolicy': 'EXCEPTION',
  'spark.sql.legacy.timeParserPolicy': 'CORRECTED',
  'spark.sql.legacy.sizeOfNull': 'true',
  'spark.sql.decimalOperations.allowPrecisionLoss': 'true',
  'spark.sql.execution.arrow.compression.codec': 'none',
  'spark.sql.files.ignoreCorruptFiles': 'false',
  'spark.sql.files.ignoreMissingFiles': 'false',
  'spark.sql.parquet.outputTimestampType': 'TIMESTAMP_MICROS',
  'spark.sql.parquet.datetimeRebaseModeInWrite': 'CORRECTED',
};

/** These are about this process, or were fixed when the server started. */
const OF_THE_CLIENT =
  /^(sluice\.|spark\.(master|app\.(name|id)|ui\..*|local\.dir|driver\.maxResultSize|task\.maxFailures)$)/;

export function sessionConfig(settings: Settings): Record<string, string> {
  return {
    // Spark resolves one step of a plan in each round.
    'spark.sql.analyzer.maxIterations': '2000',
    ...Object.fromEntries(Object.entries(settings.given).filter(([key]) => !OF_THE_CLIENT.test(key))),
    ...FIXED,
    'spark.sql.session.timeZone': sessionZone(settings).id,
    'spark.sql.ansi.enabled': String(settings.ansi),
  };
}

/** The keys that the user has set in vain. Locally they have no effect either. */
export function overruledKeys({ given }: Settings): string[] {
  return Object.keys(FIXED).filter((key) => key in given && given[key].toLowerCase() !== FIXED[key].toLowerCase());
}
