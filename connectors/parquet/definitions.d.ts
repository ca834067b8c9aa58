declare module 'parquetjs-lite/gen-nodejs/parquet_types.js' {
  const definitions: unknown;
  export default definitions;
}
