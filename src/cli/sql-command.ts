// `sluice sql`: runs one query over files.
import { type Command, Option } from 'commander';
import { once } from 'node:events';
import { DataFrame } from '../api/data-frame.js';
import type { JobContext } from '../api/job.js';
import { Session } from '../api/session.js';
import { rowKeys } from '../compute/interop/values.js';
import { SluiceError } from '../errors.js';
import type { TextFormat, TextFormats } from '../plan/connector.js';
import { outputOf } from '../plan/logical.js';
import { addEntry, commonFlags, type CommonFlags, type Entry, parseWholeNumber, withFlags } from './common-flags.js';
import { runJob } from './run-job.js';

interface Flags extends CommonFlags {
  readonly table?: readonly Entry[];
  readonly option?: readonly Entry[];
  readonly param?: readonly Entry[];
  readonly format?: 'table' | 'json' | 'csv' | 'parquet';
  readonly rows: number;
  readonly out?: string;
  readonly overwrite?: boolean;
  readonly explain?: boolean;
  readonly analyze?: boolean;
}

export function withSql(command: Command, formats: TextFormats): Command {
  return withFlags(command, commonFlags())
    .description('Run a query over CSV, JSON, Parquet or Arrow files, and print or write its result.')
    .argument('<query>', "Spark's SQL")
    .option('--table <name=path>', 'a file, folder or glob; may be repeated, also with one name', addEntry)
    .option('--option <name=value>', 'an option for reading every table; may be repeated', addEntry)
    .option('--param <name=value>', 'the text that :name stands for; may be repeated', addEntry)
    .addOption(
      new Option('--format <format>', 'the default is table, or with --out parquet').choices([
        'table',
        'json',
        'csv',
        'parquet',
      ]),
    )
    .option('--rows <count>', 'the most rows that a table shows', parseWholeNumber, 1000)
    .option('--out <folder>', 'write files there')
    .option('--overwrite', 'replace that folder if it exists')
    .option('--explain', 'print the plan, and run nothing')
    .option('--analyze', 'run the query, and print the plan with what each operator did in place of the rows')
    .action(async (query: string, flags: Flags) => {
      const format = flags.format ?? (flags.out === undefined ? 'table' : 'parquet');
      if (format === (flags.out === undefined ? 'parquet' : 'table')) {
        throw new SluiceError(
          'INVALID_PARAMETER',
          format === 'table' ? '--out writes parquet, csv or json, but no table.' : '--format parquet needs --out.',
        );
      }
      const run = async ({ session }: JobContext): Promise<unknown> => {
        await openTables(session, flags.table ?? [], Object.fromEntries(flags.option ?? []));
        const frame = session.sql(query, Object.fromEntries(flags.param ?? []));
        if (flags.explain ?? flags.analyze) return frame.explain(flags.analyze ? 'analyze' : 'simple');
        if (format === 'table') return frame.show(flags.rows, false);
        if (flags.out === undefined) return print(frame, formats[format as keyof TextFormats]);
        return frame.write
          .format(format)
          .mode(flags.overwrite ? 'overwrite' : 'error')
          .options(format === 'csv' ? { header: true } : {})
          .save(flags.out);
      };
      await runJob({ name: 'sql', job: { run }, params: {}, flags, isTool: true });
    });
}

async function openTables(session: Session, entries: readonly Entry[], options: Record<string, string>): Promise<void> {
  for (const name of new Set(entries.map(([own]) => own.toLowerCase()))) {
    const paths = entries.filter(([own]) => own.toLowerCase() === name).map(([, path]) => path);
    const format = await session.read.detectFormat(paths);
    const frame = await session.read
      .format(format)
      .options(format === 'csv' ? { header: true, inferSchema: true } : {})
      .options(options)
      .load(paths);
    frame.createTempView(name);
  }
}

async function print({ context, plan }: DataFrame, format: TextFormat): Promise<void> {
  const names = rowKeys(outputOf(plan).map(({ name }) => name));
  const text = format(
    outputOf(plan).map((field, index) => ({ ...field, name: names[index] })),
    context.zone,
  );
  if (text.header) process.stdout.write(text.header);
  for await (const batch of context.backend.run(plan, context.settings, {})) {
    if (!process.stdout.write(text.lines(batch))) await once(process.stdout, 'drain');
  }
}
