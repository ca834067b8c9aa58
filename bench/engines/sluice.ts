import { Session } from 'sluice';
import { commission } from './commission.js';
import { serve } from './trial.js';

await serve(({ sql, tables, output, files, threads }) => {
  const session = Session.builder().master(`local[${threads}]`).getOrCreate();
  session.udf.register('commission', commission, 'double', { module: new URL('commission.js', import.meta.url) });
  return Promise.resolve(async () => {
    for (const [name, { format, paths, columns }] of Object.entries(tables)) {
      const reader = session.read.format(format).options(format === 'csv' ? { header: true } : {});
      const typed = columns ? reader.schema(columns.map((column) => column.join(' ')).join(', ')) : reader;
      (await typed.load(paths)).createOrReplaceTempView(name);
    }
    const rows = session.sql(sql);
    await (files ? rows.repartition(files) : rows).write.parquet(output);
  });
});
