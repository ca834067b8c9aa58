import { Session } from 'sluice';

const config = { 'sluice.minBytesPerThread': 0, 'spark.ui.enabled': true, 'spark.ui.port': 0 };
const session = Session.builder().master('local[2]').config(config).getOrCreate();
await session.range(1000).write.mode('overwrite').parquet('ids', { compression: 'zstd' });
const table = await (await session.read.parquet('ids')).selectExpr('sum(id) AS total').toArrow();
const url = await session.uiWebUrl();
const pages = await Promise.all(['/', '/page.js', '/metrics'].map((path) => globalThis.fetch(url + path)));
await Promise.all(pages.map((page) => page.text()));
console.log(process.versions.node.split('.')[0], String(table.get(0).total), ...pages.map(({ status }) => status));
