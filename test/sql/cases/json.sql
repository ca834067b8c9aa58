CREATE TEMP VIEW docs AS SELECT * FROM VALUES (1, '{"a": 1, "b": "é\\n\\u00e9\\ud83d\\ude00", "c": [1, 2.50, null], "d": {"e": true, "f g": {"h": []}}}'), (2, '{"b": null, "a": -7, "x": 1e2}'), (3, '{}'), (4, NULL), (5, ''), (6, 'not json'), (7, '[{"a": 1}, {"a": 2}, 3]'), (8, '{"a": 1, "b": '), (9, 'null'), (10, ' {"A": 5} ') AS t(id, j);
CREATE TEMP VIEW scalars AS SELECT * FROM VALUES ('{"v": 1}'), ('{"v": -0}'), ('{"v": 1.0}'), ('{"v": 1.255}'), ('{"v": 1e2}'), ('{"v": 300}'), ('{"v": 3000000000}'), ('{"v": "1"}'), ('{"v": "1.5"}'), ('{"v": ""}'), ('{"v": true}'), ('{"v": "true"}'), ('{"v": null}'), ('{"v": [1]}'), ('{"v": {"w" : 1.50}}'), ('{"v": "NaN"}'), ('{"v": NaN}'), ('{"v": "-Infinity"}'), ('{"v": -Infinity}'), ('{"v": "+INF"}'), ('{"v": "1,000"}') AS t(j);
CREATE TEMP VIEW loose AS SELECT * FROM VALUES ("{'a': 'it\\'s \"so\"'}"), ('{a: 1}'), ('{"a": 1,}'), ('{"a": 01}'), ('{"a": 1} trailing'), ('{"a": 1}{"a": 2}'), ('{"a": 1, "a": 2}'), ('{"a": null, "a": 2}'), ('{"a": "tab\there"}'), ('{"a": "\\q"}'), ('{"a": .5}'), ('{"a": 1.}'), ('{"a": +1}'), ('{"a": truex}'), ('{"a": 1 /* c */}'), ('{"\\u0061": "\\/"}'), ('\n{\t"a"\r:\n1 }') AS t(j);
CREATE TEMP VIEW store AS SELECT '{"books": [{"t": "A", "p": 8.95, "tags": ["x", "y"]}, {"t": "B", "tags": []}, {"t": "C", "p": 12, "tags": ["z"]}], "grid": [[1, 2], [3, [4, 5]]], "one": [{"k": "v"}], "a.b": 1, "nulls": [null], "big": 12345678901234567890.123456789}' AS j;

-- from_json
SELECT id, from_json(j, 'a INT, b STRING') FROM docs WHERE id <> 8;
SELECT id, from_json(j, 'struct<c: array<double>, d: struct<e: boolean>>') AS s, from_json(j, 'c STRING, d STRING') AS texts FROM docs;
SELECT from_json('{"a": 1, "b": ', 'a INT, b STRING');
SELECT id, from_json(j, 'array<struct<a: int>>') FROM docs;
SELECT id, from_json(j, 'map<string, string>') FROM docs;
SELECT j, from_json(j, 'v TINYINT').v AS tiny, from_json(j, 'v INT').v AS i, from_json(j, 'v BIGINT').v AS big, from_json(j, 'v BOOLEAN').v AS b FROM scalars;
SELECT j, from_json(j, 'v DOUBLE').v AS d, from_json(j, 'v FLOAT').v AS f, from_json(j, 'v DECIMAL(6, 2)').v AS exact FROM scalars;
SELECT j, from_json(j, 'v STRING').v AS s, from_json(j, 'v ARRAY<INT>').v AS a, from_json(j, 'v STRUCT<w: DOUBLE>').v AS o, from_json(j, 'v MAP<STRING, DOUBLE>').v AS m FROM scalars;
SELECT j, from_json(j, 'a STRING') AS s FROM loose;
SELECT from_json('{"a": 9223372036854775807, "b": 9007199254740993, "c": 9223372036854775808, "d": 12345678901234567890.123456789012345678}', 'a BIGINT, b BIGINT, c BIGINT, d DECIMAL(38, 18)') AS s;
SELECT from_json('{"a": "x", "b": 2, "c": {"d": "y", "e": 3}, "f": 4}', 'a INT, b INT, c STRUCT<d: INT, e: INT>, f INT') AS s;
SELECT from_json('{"a": [1, "x", 3], "b": 2}', 'a ARRAY<INT>, b INT') AS bad_element, from_json('{"a": {"k": "x", "l": 1}, "b": 2}', 'a MAP<STRING, INT>, b INT') AS bad_value;
SELECT from_json('{"a": [{"n": "x", "m": 1}, {"n": 2}], "b": 2}', 'a ARRAY<STRUCT<n: INT, m: INT>>, b INT') AS in_array, from_json('{"a": {"k": {"n": "x"}, "l": {"n": 1}}}', 'a MAP<STRING, STRUCT<n: INT>>') AS in_map;
SELECT j, from_json(j, 'array<int>') AS a FROM VALUES ('[1, null, 3]'), ('[]'), ('[1, "x"]'), ('1'), ('{}'), ('[1') AS t(j);
SELECT j, from_json(j, 'array<struct<n: int, m: int>>') AS a FROM VALUES ('[{"n": "x", "m": 1}, {"n": 2}]'), ('[null, {}]'), ('{"n": "x", "m": 1}') AS t(j);
SELECT j, from_json(j, 'map<string, int>') AS m, from_json(j, 'map<string, struct<n: int>>') AS s FROM VALUES ('{"a": 1, "é": null}'), ('{"a": "x", "b": 1}'), ('{"a": {"n": "x"}, "b": {"n": 1}}'), ('[]'), ('{"__proto__": 1, "2": 2, "1": 1}') AS t(j);
SELECT j, from_json(j, 'v DATE').v AS d, from_json(j, 'v TIMESTAMP').v AS t, from_json(j, 'v TIMESTAMP_NTZ').v AS n FROM VALUES ('{"v": "2020-02-29"}'), ('{"v": "2021-02-29"}'), ('{"v": "2020-01-02T03:04:05.123456"}'), ('{"v": "2020-01-02 03:04:05"}'), ('{"v": "2020-01-02T03:04:05+05:30"}'), ('{"v": 1600000000}'), ('{"v": 1.5}'), ('{"v": ""}'), ('{"v": "soon"}') AS t(j);
SELECT j, from_json(j, 'v BINARY').v AS b FROM VALUES ('{"v": "AQID"}'), ('{"v": "AQ=="}'), ('{"v": ""}'), ('{"v": "!"}'), ('{"v": 1}') AS t(j);
SELECT from_json('{"d": "29/02/2020", "t": "02.01.2020 03:04"}', 'd DATE, t TIMESTAMP', map('dateFormat', 'dd/MM/yyyy', 'timestampFormat', 'dd.MM.yyyy HH:mm')) AS s;
SELECT from_json('{"t": "2020-01-01 00:00:00"}', 't TIMESTAMP', map('timeZone', 'Asia/Tokyo')) AS s;
SELECT id, from_json(j, 'a INT', map('mode', 'FAILFAST')) FROM docs WHERE id < 5;
SELECT from_json('{"a": "x"}', 'a INT', map('MODE', 'permissive'));
SELECT from_json('{"a": "x"}', 'a INT', map('mode', 'FAILFAST'));
SELECT from_json('{"a": ', 'a INT', map('mode', 'failfast'));
SELECT from_json('{"a": [1.5]}', 'a ARRAY<INT>', map('mode', 'FAILFAST'));
SELECT from_json('{}', 'a INT', map('mode', 'DROPMALFORMED'));
SELECT from_json('', 'a INT', map('mode', 'FAILFAST')) AS blank, from_json(' ', 'a INT') AS spaces;
SELECT from_json('{"a": "x", "b": 1}', 'a INT, b INT, bad STRING', map('columnNameOfCorruptRecord', 'bad')) AS s;
SELECT from_json('{}', 'a INT, _corrupt_record INT');
-- differs, A JSON number from 128 to 255 read as `TINYINT`: [[null]]
SELECT from_json('{"a": 200}', 'a TINYINT').a AS a;
-- differs, An unknown option of `from_json` or `to_json`: INVALID_OPTION
SELECT from_json('{}', 'a INT', map('mdoe', 'FAILFAST')) AS s;
SELECT from_json('{"a": "INTERVAL \'2\' DAY", "b": "1-2"}', 'a INTERVAL DAY, b INTERVAL YEAR TO MONTH') AS s;
SELECT from_json('{"a": [[1], ["x"]], "b": [[1], null], "c": {"d": [true]}}', 'a ARRAY<ARRAY<INT>>, b ARRAY<ARRAY<INT>>, c STRUCT<d: ARRAY<INT>>') AS s;
SELECT from_json('{"d": "2020-02-29"}', 'd DATE', map('dateFormat', 'dd/MM/yyyy')) AS s;
SELECT j, from_json(j, 'array INT, map STRING') AS s FROM VALUES ('{"array": 1}') AS t(j);
SELECT id, from_json(j, 'a INT, _corrupt_record STRING') AS s FROM docs WHERE id <> 8;
SELECT from_json('{"a": 1, "b": [2]}', schema_of_json('{"a": 0, "b": [0]}')) AS s;
SELECT from_json('{"a b": 1}', '`a b` INT NOT NULL, c INT NOT NULL') AS s, from_json(NULL, 'a INT') AS n;
SELECT from_json('1', 'INT');
SELECT from_json('{}', 'map<int, int>');
SELECT from_json('{}', 'a NUMBER');
SELECT from_json(j, j) FROM docs;
SELECT from_json(1, 'a INT');
SELECT from_json('{}', 'a INT', 'FAILFAST');
SELECT s.a, count(*) FROM (SELECT from_json(j, 'a INT') AS s FROM docs WHERE id <> 8) GROUP BY s.a;

-- to_json
SELECT to_json(named_struct('a', 1, 'b', 'é', 'c', NULL)), to_json(array(1, NULL)), to_json(map('a', 1, 'b', NULL)), to_json(array()), to_json(struct());
SELECT id, to_json(from_json(j, 'a INT, b STRING, c ARRAY<DECIMAL(3, 2)>, d STRUCT<e: BOOLEAN>')) AS j FROM docs WHERE id < 5;
SELECT to_json(array(1D, 1e10, 1e-5, -0D, double('NaN'), double('-Infinity'))) AS d, to_json(array(0.1F, float('Infinity'))) AS f, to_json(array(9223372036854775807L)) AS l, to_json(array(12345678901234567890.120BD, 0)) AS exact;
SELECT to_json(array('"', '\\', '/', '\n\t\r\b', '\u0001\u001f\u007f', '😀\u2028')) AS s, to_json(named_struct('a"b', X'010203FF')) AS b;
SELECT to_json(named_struct('d', DATE '2020-02-29', 't', TIMESTAMP '2020-01-02 03:04:05.5', 'n', TIMESTAMP_NTZ '2020-01-02 03:04:05')) AS j;
-- differs, Timestamps written by `to_json`: [["[\"2020-01-02T03:04:05.123456Z\"]"]]
SELECT to_json(array(TIMESTAMP '2020-01-02 03:04:05.123456')) AS j;
SELECT to_json(array(INTERVAL 2 DAYS)) AS d, to_json(array(INTERVAL '1-2' YEAR TO MONTH)) AS m;
SELECT to_json(map(1, array(map('a', struct(1 AS x))))) AS deep, to_json(map(1.5, 1)) AS exact, to_json(map(TRUE, 1)) AS b, to_json(array(struct(NULL AS x), NULL)) AS nulls;
-- differs, A date or time as a map key in `to_json`: [["{\"2020-01-01\":1}"]]
SELECT to_json(map(DATE '2020-01-01', 1)) AS j;
SELECT to_json(named_struct('a', NULL, 'b', struct(NULL AS c)), map('ignoreNullFields', 'false'));
SELECT to_json(named_struct('d', DATE '2020-02-29', 't', TIMESTAMP '2020-01-02 03:04:05'), map('dateFormat', 'dd/MM/yyyy', 'timestampFormat', 'yyyy HH:mm', 'timeZone', '+01:00')) AS j;
SELECT to_json(struct(*)) AS j FROM docs WHERE id IN (3, 4);
SELECT to_json(1);
SELECT to_json(array(1), NULL);
SELECT from_json('{}', NULL);
SELECT from_json('{}', 'a INT', NULL);
SELECT to_json('{}');

-- get_json_object
SELECT id, get_json_object(j, '$.a'), get_json_object(j, '$.b'), get_json_object(j, '$.c'), get_json_object(j, '$.d'), get_json_object(j, '$') FROM docs;
SELECT id, get_json_object(j, '$.c[1]'), get_json_object(j, '$.c[2]'), get_json_object(j, '$.c[3]'), get_json_object(j, '$.d.e'), get_json_object(j, "$.d['f g'].h"), get_json_object(j, '$[1].a'), get_json_object(j, '$[*].a') FROM docs;
SELECT j, get_json_object(j, '$.v'), get_json_object(j, '$') FROM scalars;
SELECT j, get_json_object(j, '$.a') FROM loose;
SELECT p, get_json_object(j, p) FROM store, VALUES ('$.books[0].t'), ('$.books[*].t'), ('$.books[*].p'), ('$.books[*].tags'), ('$.books[*].tags[*]'), ('$.books[*].tags[0]'), ('$.books[0].tags[*]'), ('$.books[2].tags[*]'), ('$.books[1].tags[*]'), ('$.books[*].none'), ('$.books.t'), ('$.one[*].k'), ('$.one[*]') AS t(p);
SELECT p, get_json_object(j, p) FROM store, VALUES ('$.grid[*]'), ('$.grid[*][*]'), ('$.grid[*][0]'), ('$.grid[1][1][0]'), ('$.grid[1][*]'), ("$['a.b']"), ('$.a.b'), ('$.nulls[0]'), ('$.nulls[*]'), ('$.*'), ("$['*']"), ('$.one[0].*') AS t(p);
SELECT p, get_json_object(j, p) FROM store, VALUES (''), ('books'), ('$.'), ('$..t'), ('$.books[-1]'), ('$.books[x]'), ('$.books[0'), ('$["one"]'), ('$.ONE'), ('$. one'), (NULL) AS t(p);
-- differs, A JSON number with more digits than a double holds: [["12345678901234567890.123456789"]]
SELECT get_json_object(j, '$.big') AS big FROM store;
SELECT get_json_object('{"a": 123456789012345678901234567890}', '$.a') AS whole, get_json_object('"text"', '$') AS s, get_json_object('12', '$') AS n;

-- Others
SELECT id, json_tuple(j, 'a', 'b', 'c', 'd', 'missing') FROM docs;
SELECT json_tuple('{}', NULL);
SELECT j, json_tuple(j, 'a', CAST(NULL AS STRING), 'a') AS (x, y, z) FROM loose;
SELECT j, json_tuple(j, 'v') FROM scalars;
SELECT id, t.* FROM docs LATERAL VIEW json_tuple(j, 'a', if(id = 1, 'b', 'x')) t AS a, other WHERE id < 3;
SELECT json_tuple('{}');
SELECT json_tuple('{}', 1);
SELECT j, json_array_length(j) FROM VALUES ('[]'), ('[1, [2, 3], {"a": [4]}, null]'), ('{}'), ('[1,'), (''), (NULL), ('1'), (" ['a'] x") AS t(j);
SELECT id, json_object_keys(j), json_array_length(j) FROM docs;
SELECT j, json_object_keys(j) FROM loose;
SELECT json_array_length(1);
SELECT schema_of_json('{"b": 1, "a": "x", "c": 1.5, "d": true, "e": null, "f": [], "g": {}}'), schema_of_json('[1, 2.5]'), schema_of_json('[1, "a"]'), schema_of_json('1'), schema_of_json('');
SELECT schema_of_json('[{"a": 1}, {"b": [null, 2]}, null, {"a": 1.5}]') AS merged, schema_of_json('{"a b": 1, "é": 2, "1": 3, "x`y": 4, "_a1": 5, "Z": 6}') AS names, schema_of_json('[[1], {"a": 1}]') AS mixed;
SELECT schema_of_json('[12345678901234567890, 1]') AS wide, schema_of_json('[12345678901234567890, 1.5]') AS mixed, schema_of_json('123456789012345678901234567890123456789') AS widest, schema_of_json('["2020-01-01 00:00:00", NaN]') AS texts, schema_of_json('{}') AS empty, schema_of_json('[{}]') AS empties;
SELECT schema_of_json('{"a": ');
SELECT schema_of_json(j) FROM docs;
SELECT schema_of_json(NULL);
SELECT schema_of_json('{"a": [{}], "b": {"c": {}}, "d": 1}') AS blanks, schema_of_json('["", 1]') AS empty_text, schema_of_json('null') AS nothing, schema_of_json('[{"a": 1}, 1]') AS mixed;

SET spark.sql.session.timeZone = America/New_York;
SELECT j, from_json(j, 't TIMESTAMP').t AS t, to_json(from_json(j, 't TIMESTAMP')) AS back FROM VALUES ('{"t": "2020-03-08T02:30:00"}'), ('{"t": "2020-11-01T01:30:00"}'), ('{"t": "2020-11-01T06:30:00Z"}') AS t(j);
SET spark.sql.ansi.enabled = false;
SELECT from_json('{"a": 3000000000, "b": "x", "c": 1}', 'a INT, b DATE, c INT');
