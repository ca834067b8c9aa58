CREATE TEMP VIEW t AS SELECT * FROM VALUES
  (1, 'a', 1, 10L, 1.5D, 1.25, 'pear', true, DATE '2020-03-08', TIMESTAMP '2020-03-08 10:00:00'),
  (2, 'a', 2, NULL, -2.5D, NULL, 'éclair', false, DATE '1969-12-31', TIMESTAMP '1969-12-31 23:59:59.5'),
  (3, 'a', 2, 9007199254740993L, NULL, -7.10, NULL, NULL, NULL, NULL),
  (4, 'b', NULL, -4L, 0.25D, 100.01, '😀', true, DATE '2024-02-29', TIMESTAMP '2024-02-29 00:00:00.000001'),
  (5, 'b', 7, 5L, 8.0D, 0.05, 'ｚ', true, DATE '0001-01-01', TIMESTAMP '2020-11-01 05:30:00'),
  (6, 'c', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
  (7, NULL, -3, 0L, 0.0D, 0.00, '', false, DATE '9999-12-31', TIMESTAMP '1900-01-01 00:00:00')
  AS t(id, g, i, l, d, m, s, b, day, ts);
CREATE TEMP VIEW odd AS SELECT * FROM VALUES
  (1, double('NaN')), (1, 1D), (2, double('Infinity')), (2, double('-Infinity')), (3, double('Infinity')), (3, 2D),
  (4, double('NaN')), (4, double('NaN')), (5, -0.0D), (6, 1.7e308D), (6, 1.7e308D), (7, NULL) AS t(g, x);
CREATE TEMP VIEW nested AS SELECT * FROM VALUES
  (1, array(1, 2), named_struct('n', 1, 's', 'b'), map('k', 1), X'00FF'),
  (1, array(1), named_struct('n', 1, 's', 'a'), map('k', 2), X'00'),
  (1, array(1, NULL), named_struct('n', NULL, 's', 'z'), map('k', 3), X'80'),
  (2, array(), named_struct('n', 2, 's', NULL), map('j', 4), X''),
  (2, NULL, NULL, NULL, NULL),
  (3, NULL, NULL, NULL, NULL) AS t(g, a, r, p, x);
CREATE TEMP VIEW spans AS SELECT * FROM VALUES
  (1, INTERVAL '1' MONTH, INTERVAL '1' DAY, INTERVAL '0.000001' SECOND),
  (1, INTERVAL '2' MONTH, INTERVAL '2' DAY, INTERVAL '0.000002' SECOND),
  (2, INTERVAL '-1' MONTH, INTERVAL '-3' DAY, INTERVAL '-0.000001' SECOND),
  (2, INTERVAL '-14' MONTH, NULL, INTERVAL '-0.000002' SECOND),
  (3, NULL, NULL, NULL) AS t(g, months, days, seconds);

-- sum and avg
SELECT sum(i), sum(l), sum(d), sum(m), avg(i), avg(l), avg(d), avg(m), mean(i) FROM t;
SELECT g, sum(i), sum(l), sum(d), sum(m), avg(i), avg(d), avg(m) FROM t GROUP BY g;
SELECT sum(i), sum(d), sum(m), avg(i), avg(m), count(i), count(*), min(s), max(day) FROM t WHERE id < 0;
SELECT g, sum(i), count(*) FROM t WHERE id < 0 GROUP BY g;
SELECT sum(CAST(i AS TINYINT)), sum(CAST(i AS SMALLINT)), sum(CAST(d AS FLOAT)), avg(CAST(d AS FLOAT)) FROM t;
SELECT g, sum(x), avg(x), min(x), max(x), count(x) FROM odd GROUP BY g;
SELECT sum(NULL), avg(NULL), min(NULL), max(NULL), count(NULL) FROM t;
SELECT sum(x), avg(x) FROM VALUES ('1'), (' 2.5 '), (NULL) AS t(x);
SELECT sum(s) FROM t;
SELECT sum(b) FROM t;
SELECT avg(day) FROM t;
SELECT sum(a) FROM nested;
SELECT sum(ts), avg(ts) FROM t WHERE id < 3;
SELECT sum(i, l) FROM t;
SELECT sum(x) FROM VALUES (9223372036854775807L), (1L) AS t(x);
SELECT sum(x), avg(x) FROM VALUES (2147483647), (2147483647) AS t(x);
SELECT avg(x), sum(x - 9223372036854775800L) FROM VALUES (9223372036854775807L), (9223372036854775807L) AS t(x);
SELECT sum(x) FROM VALUES (99999999999999999999999999999999999999BD), (1BD) AS t(x);
SELECT sum(x) FROM VALUES (99999999999999999999999999999999999999BD), (99999999999999999999999999999999999999BD), (99999999999999999999999999999999999999BD) AS t(x);
SELECT avg(x) FROM VALUES (99999999999999999999999999999999999999BD), (1BD) AS t(x);
SELECT sum(x), avg(x) FROM VALUES (12345678901234567890.123456789BD), (0.000000001BD), (-5BD) AS t(x);
SELECT g, sum(months), avg(months), sum(days), avg(days), sum(seconds), avg(seconds) FROM spans GROUP BY g;
SELECT min(months), max(months), min(days), max(seconds), count(days), try_sum(months), try_avg(days) FROM spans;
SELECT sum(x) FROM VALUES (INTERVAL '2147483647' MONTH), (INTERVAL '1' MONTH) AS t(x);
SELECT sum(x) FROM VALUES (INTERVAL '106751991' DAY), (INTERVAL '1' DAY) AS t(x);
SELECT g, try_sum(i), try_sum(d), try_sum(m), try_avg(i), try_avg(d), try_avg(m) FROM t GROUP BY g;
SELECT g, try_sum(x), try_avg(x) FROM VALUES (1, 9223372036854775807L), (1, 1L), (2, -9223372036854775808L), (3, NULL) AS t(g, x) GROUP BY g;
SELECT g, try_sum(x), try_avg(x) FROM VALUES (1, 99999999999999999999999999999999999999BD), (1, 99999999999999999999999999999999999999BD), (2, 3BD) AS t(g, x) GROUP BY g;
SELECT try_sum(x), try_sum(y) FROM VALUES (INTERVAL '2147483647' MONTH, INTERVAL '106751991' DAY), (INTERVAL '1' MONTH, INTERVAL '1' DAY) AS t(x, y);
SELECT try_sum(1 / (i - 1)) FROM t;

-- counts
SELECT count(*), count(1), count(i), count(s), count(b), count(ts), count('x') FROM t;
SELECT g, count(i, l), count(i, l, d), count(id, NULL), count(id, g) FROM t GROUP BY g;
SELECT g, count(a), count(r), count(p), count(x), count(a, p) FROM nested GROUP BY g;
SELECT count() FROM t;
SELECT g, count_if(b), count_if(i > 1), count_if(s IS NULL), count_if(NULL) FROM t GROUP BY g;
SELECT count_if(b) FROM t WHERE id < 0;
SELECT count_if(i) FROM t;
SELECT count_if(x) FROM VALUES ('true'), ('no'), (NULL) AS t(x);

-- min and max
SELECT min(i), max(i), min(l), max(l), min(d), max(d), min(m), max(m), min(s), max(s), min(b), max(b) FROM t;
SELECT g, min(day), max(day), min(ts), max(ts), min(l), max(l), min(s), max(s), min(b), max(b) FROM t GROUP BY g;
SELECT min(x), max(x), min(CAST(x AS FLOAT)), max(CAST(x AS FLOAT)) FROM odd;
SELECT min(CAST(i AS TINYINT)), max(CAST(i AS SMALLINT)), min(CAST(ts AS TIMESTAMP_NTZ)) FROM t;
SELECT min(x), max(x) FROM VALUES (9223372036854775807L), (9223372036854775806L), (-9223372036854775808L), (-9223372036854775807L), (4294967296L) AS t(x);
SELECT min(x), max(x) FROM VALUES (2147483648L), (2147483647L), (4294967295L) AS t(x);
SELECT min(x), max(x) FROM VALUES (99999999999999999999999999999999999999BD), (-18446744073709551616BD), (-18446744073709551615BD) AS t(x);
SELECT g, min(a), max(a), min(r), max(r), min(x), max(x) FROM nested GROUP BY g;
SELECT max(p) FROM nested;
SELECT g, max_by(s, id), min_by(s, id), max_by(id, d), min_by(id, d), max_by(m, s), min_by(day, ts) FROM t GROUP BY g;
SELECT max_by(g, x), min_by(g, x) FROM odd WHERE g IN (1, 2, 7);
SELECT g, max_by(p, a), min_by(a, r), max_by(r, x) FROM nested GROUP BY g;
SELECT max_by(i, id), min_by(s, NULL), max_by(NULL, id) FROM t WHERE id < 0;
SELECT max_by(i, NULL), min_by(NULL, id) FROM t;
SELECT max_by(g, p) FROM nested;
SELECT max_by(i) FROM t;

-- first and last, where every order gives the same
SELECT id, first(s), last(s), first_value(l), last_value(m), any_value(ts), first(b), last(d) FROM t GROUP BY id;
SELECT g, first(a, true), last(r, true), any_value(p, true), first_value(x, true), last_value(x, true) FROM nested WHERE g > 1 GROUP BY g;
SELECT first(i) IGNORE NULLS, last(i) IGNORE NULLS, any_value(i) IGNORE NULLS, first_value(i) IGNORE NULLS FROM t WHERE g >= 'b';
SELECT first(i) RESPECT NULLS, last(i, false), any_value(g) FROM t WHERE g = 'c';
SELECT first(i), last(s), any_value(d), first(i, true), first(NULL) FROM t WHERE id < 0;
SELECT first(i, b) FROM t;
SELECT first(i, 1) FROM t;
SELECT sum(i) IGNORE NULLS FROM t;

-- booleans and bits
SELECT g, bool_and(b), bool_or(b), every(b), any(b), some(b), every(i > 0), some(i > 1) FROM t GROUP BY g;
SELECT bool_and(b), bool_or(b), bool_and(NULL) FROM t WHERE id < 0;
SELECT bool_and(i) FROM t;
SELECT bool_or(x), bool_and(x) FROM VALUES ('true'), ('false') AS t(x);
SELECT g, bit_and(i), bit_or(i), bit_xor(i), bit_and(l), bit_or(l), bit_xor(l) FROM t GROUP BY g;
SELECT bit_and(x), bit_or(x), bit_xor(x), bit_and(y), bit_or(y), bit_xor(y) FROM VALUES (-128Y, 32767S), (-1Y, -2S), (-3Y, 6S) AS t(x, y);
SELECT bit_and(x), bit_or(x), bit_xor(x) FROM VALUES (-9223372036854775808L), (-1L), (-4294967296L) AS t(x);
SELECT bit_and(i), bit_or(l), bit_xor(i) FROM t WHERE id < 0;
SELECT bit_or(d) FROM t;
SELECT bit_or(b) FROM t;

-- collections
SELECT g, sort_array(collect_list(i)), sort_array(collect_set(i)), sort_array(array_agg(s)), sort_array(collect_set(b)) FROM t GROUP BY g;
SELECT id, collect_list(l), collect_set(m), array_agg(ts), collect_list(day), collect_set(s) FROM t GROUP BY id;
SELECT collect_list(i), collect_set(s), collect_list(NULL) FROM t WHERE id < 0;
SELECT collect_list(NULL), collect_set(NULL), collect_set(1), collect_list('é') FROM t;
SELECT g, sort_array(collect_list(a)), sort_array(collect_set(r)), sort_array(collect_set(x)) FROM nested GROUP BY g;
SELECT collect_set(x), collect_set(y), collect_set(z) FROM VALUES (array(1, NULL), X'01', 'é'), (array(1, NULL), X'01', 'é'), (NULL, NULL, NULL) AS t(x, y, z);
SELECT collect_list(p) FROM nested WHERE g = 2;
SELECT collect_set(p) FROM nested;
SELECT collect_set(x), collect_list(x) FROM odd WHERE g = 4;
SELECT id, listagg(s), listagg(s, ', '), string_agg(s, '→'), listagg(i), listagg(day, NULL) FROM t GROUP BY id;
SELECT listagg(g), listagg(g, ', '), string_agg(g, '→'), listagg(g, NULL), listagg(g, '') FROM t WHERE g = 'a';
SELECT listagg(x, '-') FROM VALUES (''), (NULL), (''), ('') AS t(x);
SELECT listagg(s, ',') FROM t WHERE id < 0;
SELECT listagg(x), listagg(x, X'2C') FROM VALUES (X'FF'), (X'FF'), (NULL) AS t(x);
SELECT listagg(s, g) FROM t;
SELECT listagg(a) FROM nested;
SELECT listagg(s, '|') WITHIN GROUP (ORDER BY id DESC), string_agg(g) WITHIN GROUP (ORDER BY d NULLS LAST, id) FROM t;
SELECT g, listagg(s, ', ') WITHIN GROUP (ORDER BY s) FROM t GROUP BY g;
SELECT listagg(DISTINCT g, ',') WITHIN GROUP (ORDER BY g DESC) FROM t;
SELECT sum(i) WITHIN GROUP (ORDER BY i) FROM t;

-- DISTINCT and FILTER
SELECT count(DISTINCT i), sum(DISTINCT i), avg(DISTINCT i), min(DISTINCT i), count(i), sum(i) FROM t;
SELECT g, count(DISTINCT i), count(DISTINCT s), count(DISTINCT b), count(*) FROM t GROUP BY g;
SELECT count(DISTINCT g, i), count(DISTINCT i, b), count(DISTINCT g) FROM t;
SELECT count(DISTINCT x), sum(DISTINCT g) FROM odd;
SELECT count(DISTINCT x) FROM VALUES (0.0D), (-0.0D), (NULL) AS t(x);
SELECT count(DISTINCT a), count(DISTINCT r), count(DISTINCT x) FROM nested;
SELECT count(DISTINCT i), sum(DISTINCT d), collect_list(DISTINCT s) FROM t WHERE id < 0;
SELECT sort_array(collect_list(DISTINCT i)), bit_xor(DISTINCT i), count_if(DISTINCT b), try_sum(DISTINCT i) FROM t;
SELECT g, count(*) FILTER (WHERE b), sum(i) FILTER (WHERE id > 1), max(s) FILTER (WHERE d < 1), avg(m) FILTER (WHERE NOT b) FROM t GROUP BY g;
SELECT count(DISTINCT i) FILTER (WHERE g = 'a'), count(DISTINCT i) FILTER (WHERE id > 2), sum(i) FILTER (WHERE false) FROM t;
SELECT first(s) FILTER (WHERE id = 2), last(l) FILTER (WHERE id = 2), any_value(i) FILTER (WHERE id = 5), max_by(id, i) FILTER (WHERE id < 3) FROM t;
SELECT collect_list(s) FILTER (WHERE id = 4), bool_and(b) FILTER (WHERE g = 'b'), count(i, l) FILTER (WHERE g = 'a'), count_if(b) FILTER (WHERE id > 1) FROM t;
SELECT sum(10 / i) FILTER (WHERE i <> 0) FROM VALUES (0), (5), (2) AS t(i);
SELECT sum(i) FILTER (WHERE i) FROM t;
SELECT sum(max(i)) FROM t;

SET spark.sql.session.timeZone = America/New_York;
SELECT min(ts), max(ts), max_by(ts, d), collect_list(ts) FILTER (WHERE id = 5) FROM t;
SELECT listagg(ts) FROM t WHERE id = 5;
SET spark.sql.session.timeZone = UTC;

SET spark.sql.ansi.enabled = false;
SELECT sum(x), try_sum(x), avg(x) FROM VALUES (9223372036854775807L), (2L) AS t(x);
SELECT sum(x) FROM VALUES (-9223372036854775808L), (-9223372036854775808L), (-5L) AS t(x);
SELECT g, sum(x), avg(x) FROM VALUES (1, 99999999999999999999999999999999999999BD), (1, 1BD), (2, 3BD) AS t(g, x) GROUP BY g;
SELECT sum(x), avg(x) FROM VALUES (99999999999999999999999999999999999999BD), (99999999999999999999999999999999999999BD), (99999999999999999999999999999999999999BD) AS t(x);
SELECT sum(x), avg(x), max(x) FROM VALUES ('1'), ('two'), ('3.5'), (NULL) AS t(x);
SELECT sum(x) FROM VALUES (INTERVAL '2147483647' MONTH), (INTERVAL '1' MONTH) AS t(x);
SELECT g, sum(i), sum(m), avg(m), sum(d) FROM t GROUP BY g;
SELECT sum(ts), avg(ts) FROM t WHERE id < 3;
