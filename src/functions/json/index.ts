export { get_json_object, json_array_length, json_object_keys, json_tuple } from './extract.js';
export { schema_of_json } from './infer.js';
export { from_json } from './read.js';
export { to_json } from './write.js';
