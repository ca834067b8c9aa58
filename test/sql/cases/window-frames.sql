CREATE TEMP VIEW t AS SELECT * FROM VALUES
  (1, 'a', 10, 1.5D, 1.25, 'pear', true), (2, 'a', 10, NULL, 3.50, NULL, false), (3, 'a', 20, -2.5D, NULL, 'éclair', NULL),
  (4, 'a', NULL, 4.0D, -7.10, '😀', true), (5, 'a', 35, 0.25D, 3.50, 'fig', true), (6, 'b', NULL, NULL, NULL, NULL, NULL),
  (7, 'b', NULL, 8.0D, 0.05, 'ｚ', false), (8, 'b', 7, 16.0D, 100.01, '', true), (9, 'c', 1, 0.5D, 9.99, 'x', false),
  (10, NULL, -3, 3.0D, 0.00, 'fig', true), (11, NULL, -3, NULL, 2.00, 'kiwi', true)
  AS t(id, g, i, d, m, s, b);
CREATE TEMP VIEW odd AS SELECT * FROM VALUES
  (1, double('NaN')), (2, 1D), (3, double('Infinity')), (4, double('-Infinity')), (5, double('NaN')), (6, 0.0D), (7, -0.0D),
  (8, NULL), (9, 2D), (10, double('Infinity')) AS t(id, x);
CREATE TEMP VIEW nested AS SELECT * FROM VALUES
  (1, array(1, 2), named_struct('n', 1, 's', 'b'), map('k', 1)), (2, array(1), named_struct('n', 1, 's', 'b'), map('k', 2)),
  (3, NULL, NULL, NULL), (4, array(1, 2), named_struct('n', NULL, 's', 'z'), map('j', 3)) AS t(id, a, r, p);
CREATE TEMP VIEW times AS SELECT * FROM VALUES
  (1, DATE '2020-01-31', TIMESTAMP '2020-03-07 07:30:00', INTERVAL '1' MONTH, INTERVAL '1' HOUR),
  (2, DATE '2020-02-29', TIMESTAMP '2020-03-08 06:30:00', INTERVAL '2' MONTH, INTERVAL '2' HOUR),
  (3, DATE '2020-03-01', TIMESTAMP '2020-03-08 07:00:00', INTERVAL '14' MONTH, INTERVAL '26' HOUR),
  (4, DATE '2020-03-30', TIMESTAMP '2020-03-08 07:30:00', INTERVAL '-1' MONTH, INTERVAL '-1' HOUR),
  (5, DATE '2020-03-31', TIMESTAMP '2020-03-09 06:30:00.000001', INTERVAL '2' MONTH, INTERVAL '3' HOUR),
  (6, NULL, NULL, NULL, NULL),
  (7, DATE '2020-03-31', TIMESTAMP '2020-04-08 06:45:00', INTERVAL '0' MONTH, INTERVAL '0' HOUR) AS t(id, day, ts, months, hours);

-- ROWS BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW
SELECT id, count(*) OVER w, count(d) OVER w AS n, sum(i) OVER w AS si, sum(d) OVER w AS sd, sum(m) OVER w AS sm, avg(i) OVER w AS ai, avg(m) OVER w AS am
  FROM t WINDOW w AS (PARTITION BY g ORDER BY id ROWS BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW);
SELECT id, min(i) OVER w AS a, max(d) OVER w AS b, min(s) OVER w AS c, max(m) OVER w AS d, first(s) OVER w AS e, last(d) OVER w AS f,
  first(i, true) OVER w AS g, last(s, true) OVER w AS h, nth_value(s, 2) OVER w AS i, nth_value(d, 2) IGNORE NULLS OVER w AS j
  FROM t WINDOW w AS (PARTITION BY g ORDER BY id ROWS BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW);
SELECT id, stddev(d) OVER w AS a, covar_pop(id, d) OVER w AS b, collect_list(s) OVER w AS c, max_by(s, d) OVER w AS d, bit_xor(i) OVER w AS e,
  bool_and(b) OVER w AS f, count_if(b) OVER w AS g, percentile_approx(d, 0.5) OVER w AS h, approx_count_distinct(s) OVER w AS i, sort_array(collect_set(m) OVER w) AS j
  FROM t WINDOW w AS (PARTITION BY g ORDER BY id ROWS BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW);
-- ROWS BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING
SELECT id, count(*) OVER w, count(d) OVER w AS n, sum(i) OVER w AS si, sum(d) OVER w AS sd, sum(m) OVER w AS sm, avg(i) OVER w AS ai, avg(m) OVER w AS am
  FROM t WINDOW w AS (PARTITION BY g ORDER BY id ROWS BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING);
SELECT id, min(i) OVER w AS a, max(d) OVER w AS b, min(s) OVER w AS c, max(m) OVER w AS d, first(s) OVER w AS e, last(d) OVER w AS f,
  first(i, true) OVER w AS g, last(s, true) OVER w AS h, nth_value(s, 2) OVER w AS i, nth_value(d, 2) IGNORE NULLS OVER w AS j
  FROM t WINDOW w AS (PARTITION BY g ORDER BY id ROWS BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING);
SELECT id, stddev(d) OVER w AS a, covar_pop(id, d) OVER w AS b, collect_list(s) OVER w AS c, max_by(s, d) OVER w AS d, bit_xor(i) OVER w AS e,
  bool_and(b) OVER w AS f, count_if(b) OVER w AS g, percentile_approx(d, 0.5) OVER w AS h, approx_count_distinct(s) OVER w AS i, sort_array(collect_set(m) OVER w) AS j
  FROM t WINDOW w AS (PARTITION BY g ORDER BY id ROWS BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING);
-- ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING
SELECT id, count(*) OVER w, count(d) OVER w AS n, sum(i) OVER w AS si, sum(d) OVER w AS sd, sum(m) OVER w AS sm, avg(i) OVER w AS ai, avg(m) OVER w AS am
  FROM t WINDOW w AS (PARTITION BY g ORDER BY id ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING);
SELECT id, min(i) OVER w AS a, max(d) OVER w AS b, min(s) OVER w AS c, max(m) OVER w AS d, first(s) OVER w AS e, last(d) OVER w AS f,
  first(i, true) OVER w AS g, last(s, true) OVER w AS h, nth_value(s, 2) OVER w AS i, nth_value(d, 2) IGNORE NULLS OVER w AS j
  FROM t WINDOW w AS (PARTITION BY g ORDER BY id ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING);
SELECT id, stddev(d) OVER w AS a, covar_pop(id, d) OVER w AS b, collect_list(s) OVER w AS c, max_by(s, d) OVER w AS d, bit_xor(i) OVER w AS e,
  bool_and(b) OVER w AS f, count_if(b) OVER w AS g, percentile_approx(d, 0.5) OVER w AS h, approx_count_distinct(s) OVER w AS i, sort_array(collect_set(m) OVER w) AS j
  FROM t WINDOW w AS (PARTITION BY g ORDER BY id ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING);
-- ROWS BETWEEN 1 PRECEDING AND 1 FOLLOWING
SELECT id, count(*) OVER w, count(d) OVER w AS n, sum(i) OVER w AS si, sum(d) OVER w AS sd, sum(m) OVER w AS sm, avg(i) OVER w AS ai, avg(m) OVER w AS am
  FROM t WINDOW w AS (PARTITION BY g ORDER BY id ROWS BETWEEN 1 PRECEDING AND 1 FOLLOWING);
SELECT id, min(i) OVER w AS a, max(d) OVER w AS b, min(s) OVER w AS c, max(m) OVER w AS d, first(s) OVER w AS e, last(d) OVER w AS f,
  first(i, true) OVER w AS g, last(s, true) OVER w AS h, nth_value(s, 2) OVER w AS i, nth_value(d, 2) IGNORE NULLS OVER w AS j
  FROM t WINDOW w AS (PARTITION BY g ORDER BY id ROWS BETWEEN 1 PRECEDING AND 1 FOLLOWING);
SELECT id, stddev(d) OVER w AS a, covar_pop(id, d) OVER w AS b, collect_list(s) OVER w AS c, max_by(s, d) OVER w AS d, bit_xor(i) OVER w AS e,
  bool_and(b) OVER w AS f, count_if(b) OVER w AS g, percentile_approx(d, 0.5) OVER w AS h, approx_count_distinct(s) OVER w AS i, sort_array(collect_set(m) OVER w) AS j
  FROM t WINDOW w AS (PARTITION BY g ORDER BY id ROWS BETWEEN 1 PRECEDING AND 1 FOLLOWING);
-- ROWS BETWEEN 3 PRECEDING AND 1 PRECEDING
SELECT id, count(*) OVER w, count(d) OVER w AS n, sum(i) OVER w AS si, sum(d) OVER w AS sd, sum(m) OVER w AS sm, avg(i) OVER w AS ai, avg(m) OVER w AS am
  FROM t WINDOW w AS (PARTITION BY g ORDER BY id ROWS BETWEEN 3 PRECEDING AND 1 PRECEDING);
SELECT id, min(i) OVER w AS a, max(d) OVER w AS b, min(s) OVER w AS c, max(m) OVER w AS d, first(s) OVER w AS e, last(d) OVER w AS f,
  first(i, true) OVER w AS g, last(s, true) OVER w AS h, nth_value(s, 2) OVER w AS i, nth_value(d, 2) IGNORE NULLS OVER w AS j
  FROM t WINDOW w AS (PARTITION BY g ORDER BY id ROWS BETWEEN 3 PRECEDING AND 1 PRECEDING);
SELECT id, stddev(d) OVER w AS a, covar_pop(id, d) OVER w AS b, collect_list(s) OVER w AS c, max_by(s, d) OVER w AS d, bit_xor(i) OVER w AS e,
  bool_and(b) OVER w AS f, count_if(b) OVER w AS g, percentile_approx(d, 0.5) OVER w AS h, approx_count_distinct(s) OVER w AS i, sort_array(collect_set(m) OVER w) AS j
  FROM t WINDOW w AS (PARTITION BY g ORDER BY id ROWS BETWEEN 3 PRECEDING AND 1 PRECEDING);
-- ROWS BETWEEN 2 FOLLOWING AND 3 FOLLOWING
SELECT id, count(*) OVER w, count(d) OVER w AS n, sum(i) OVER w AS si, sum(d) OVER w AS sd, sum(m) OVER w AS sm, avg(i) OVER w AS ai, avg(m) OVER w AS am
  FROM t WINDOW w AS (PARTITION BY g ORDER BY id ROWS BETWEEN 2 FOLLOWING AND 3 FOLLOWING);
SELECT id, min(i) OVER w AS a, max(d) OVER w AS b, min(s) OVER w AS c, max(m) OVER w AS d, first(s) OVER w AS e, last(d) OVER w AS f,
  first(i, true) OVER w AS g, last(s, true) OVER w AS h, nth_value(s, 2) OVER w AS i, nth_value(d, 2) IGNORE NULLS OVER w AS j
  FROM t WINDOW w AS (PARTITION BY g ORDER BY id ROWS BETWEEN 2 FOLLOWING AND 3 FOLLOWING);
SELECT id, stddev(d) OVER w AS a, covar_pop(id, d) OVER w AS b, collect_list(s) OVER w AS c, max_by(s, d) OVER w AS d, bit_xor(i) OVER w AS e,
  bool_and(b) OVER w AS f, count_if(b) OVER w AS g, percentile_approx(d, 0.5) OVER w AS h, approx_count_distinct(s) OVER w AS i, sort_array(collect_set(m) OVER w) AS j
  FROM t WINDOW w AS (PARTITION BY g ORDER BY id ROWS BETWEEN 2 FOLLOWING AND 3 FOLLOWING);
-- ROWS BETWEEN UNBOUNDED PRECEDING AND 2 PRECEDING
SELECT id, count(*) OVER w, count(d) OVER w AS n, sum(i) OVER w AS si, sum(d) OVER w AS sd, sum(m) OVER w AS sm, avg(i) OVER w AS ai, avg(m) OVER w AS am
  FROM t WINDOW w AS (PARTITION BY g ORDER BY id ROWS BETWEEN UNBOUNDED PRECEDING AND 2 PRECEDING);
SELECT id, min(i) OVER w AS a, max(d) OVER w AS b, min(s) OVER w AS c, max(m) OVER w AS d, first(s) OVER w AS e, last(d) OVER w AS f,
  first(i, true) OVER w AS g, last(s, true) OVER w AS h, nth_value(s, 2) OVER w AS i, nth_value(d, 2) IGNORE NULLS OVER w AS j
  FROM t WINDOW w AS (PARTITION BY g ORDER BY id ROWS BETWEEN UNBOUNDED PRECEDING AND 2 PRECEDING);
SELECT id, stddev(d) OVER w AS a, covar_pop(id, d) OVER w AS b, collect_list(s) OVER w AS c, max_by(s, d) OVER w AS d, bit_xor(i) OVER w AS e,
  bool_and(b) OVER w AS f, count_if(b) OVER w AS g, percentile_approx(d, 0.5) OVER w AS h, approx_count_distinct(s) OVER w AS i, sort_array(collect_set(m) OVER w) AS j
  FROM t WINDOW w AS (PARTITION BY g ORDER BY id ROWS BETWEEN UNBOUNDED PRECEDING AND 2 PRECEDING);

-- other ROWS frames
SELECT id, sum(id) OVER (ORDER BY id ROWS 2 PRECEDING), sum(id) OVER (ORDER BY id ROWS CURRENT ROW), sum(id) OVER (ORDER BY id ROWS UNBOUNDED PRECEDING) FROM t;
SELECT id, sum(id) OVER (ORDER BY id DESC ROWS BETWEEN 0 PRECEDING AND 0 FOLLOWING), sum(id) OVER (ORDER BY id ROWS BETWEEN 1 FOLLOWING AND UNBOUNDED FOLLOWING) FROM t;
SELECT id, sum(id) OVER (ORDER BY id ROWS BETWEEN 2147483647 PRECEDING AND 100 FOLLOWING), count(*) OVER (ORDER BY id ROWS BETWEEN 20 FOLLOWING AND 30 FOLLOWING) FROM t;
SELECT id, sum(id) OVER (ORDER BY id ROWS BETWEEN 1 + 1 PRECEDING AND -1 FOLLOWING) AS total FROM t;
SELECT g, count(*) OVER (PARTITION BY g ROWS BETWEEN 1 PRECEDING AND CURRENT ROW) FROM t;
SELECT id, sum(x) OVER w, avg(x) OVER w AS mean, min(x) OVER w AS low, max(x) OVER w AS high FROM odd WHERE id <> 7 WINDOW w AS (ORDER BY id ROWS 1 PRECEDING);
SELECT id, sum(x) OVER (ORDER BY id ROWS 1 PRECEDING) FROM VALUES (1, 1e300), (2, 1D), (3, 2D), (4, 0.1D), (5, 0.2D), (6, 0D), (7, 0D) AS t(id, x);
SELECT id, sum(x) OVER (ORDER BY id ROWS 1 PRECEDING) FROM VALUES (1, 9223372036854775807L), (2, -1L), (3, 9223372036854775807L), (4, 0L), (5, 9007199254740993L) AS t(id, x);
SELECT id, sum(x) OVER w AS total, max(x) OVER w AS high FROM VALUES (1, 9e37BD), (2, 1BD), (3, 9e37BD), (4, 2BD), (5, 9e37BD), (6, 3BD), (7, 9e37BD) AS t(id, x) WINDOW w AS (ORDER BY id ROWS 1 PRECEDING);
SELECT id, max(a) OVER w AS a, min(r) OVER w AS r, first(p) OVER w AS p, collect_list(a) OVER w AS l, min_by(p, a) OVER w AS m FROM nested WINDOW w AS (ORDER BY id ROWS 1 PRECEDING);
SELECT id, sum(months) OVER w AS a, avg(hours) OVER w AS b, min(ts) OVER w AS c, max(day) OVER w AS d FROM times WINDOW w AS (ORDER BY id ROWS BETWEEN 1 PRECEDING AND 1 FOLLOWING);
SELECT id, percentile(d, 0.5) OVER w AS a, mode(m, true) OVER w AS b, kurtosis(d) OVER w AS c FROM t WINDOW w AS (ORDER BY id ROWS BETWEEN 3 PRECEDING AND 1 FOLLOWING);
SELECT id, listagg(s, '|') OVER (ORDER BY id ROWS 2 PRECEDING) AS recent FROM t;
SELECT id, median(d) OVER (ORDER BY id ROWS 2 PRECEDING) FROM t;
SELECT sum(a), sum(b), sum(c) FROM (SELECT sum(id) OVER w AS a, min(id * 37 % 101) OVER w AS b, bit_xor(id) OVER w AS c FROM range(1000) WINDOW w AS (ORDER BY id ROWS BETWEEN 70 PRECEDING AND 33 FOLLOWING));
SELECT sum(id) OVER (ORDER BY id ROWS BETWEEN 1 FOLLOWING AND 1 PRECEDING) FROM t;
SELECT sum(id) OVER (ORDER BY id ROWS BETWEEN 1 PRECEDING AND 2 PRECEDING) FROM t;
SELECT id, sum(id) OVER (ORDER BY id ROWS BETWEEN CURRENT ROW AND 1 PRECEDING) FROM t;
SELECT id, sum(id) OVER (ORDER BY id ROWS 1 FOLLOWING) FROM t;
SELECT sum(id) OVER (ORDER BY id ROWS BETWEEN UNBOUNDED FOLLOWING AND CURRENT ROW) FROM t;
SELECT sum(id) OVER (ORDER BY id ROWS BETWEEN CURRENT ROW AND UNBOUNDED PRECEDING) FROM t;
SELECT sum(id) OVER (ORDER BY id ROWS 1.5 PRECEDING) FROM t;
SELECT sum(id) OVER (ORDER BY id ROWS i PRECEDING) FROM t;

-- RANGE without offsets
SELECT id, sum(id) OVER (ORDER BY i RANGE CURRENT ROW), sum(id) OVER (ORDER BY i RANGE UNBOUNDED PRECEDING) FROM t;
SELECT id, sum(id) OVER (PARTITION BY g ORDER BY i DESC RANGE BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING) FROM t;
SELECT id, count(*) OVER (ORDER BY b, g RANGE BETWEEN CURRENT ROW AND CURRENT ROW), max(id) OVER (ORDER BY s RANGE BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING) FROM t;
SELECT id, count(*) OVER (PARTITION BY g RANGE BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING) FROM t;
SELECT count(*) OVER (PARTITION BY g RANGE BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW) FROM t;

-- RANGE over numbers
SELECT id, sum(id) OVER (PARTITION BY g ORDER BY i RANGE 10 PRECEDING), count(*) OVER (ORDER BY i RANGE BETWEEN 3 PRECEDING AND 10 FOLLOWING) FROM t;
SELECT id, sum(id) OVER (ORDER BY i DESC RANGE BETWEEN 10 PRECEDING AND 3 FOLLOWING), sum(id) OVER (ORDER BY i DESC NULLS FIRST RANGE 10 PRECEDING) FROM t;
SELECT id, sum(id) OVER (ORDER BY i NULLS LAST RANGE BETWEEN 1 FOLLOWING AND 15 FOLLOWING), sum(id) OVER (ORDER BY i RANGE BETWEEN 15 PRECEDING AND 1 PRECEDING) FROM t;
SELECT id, sum(id) OVER (ORDER BY i RANGE BETWEEN UNBOUNDED PRECEDING AND 4 PRECEDING) AS a, sum(id) OVER (ORDER BY i RANGE BETWEEN 4 FOLLOWING AND UNBOUNDED FOLLOWING) AS b FROM t;
SELECT id, sum(id) OVER (ORDER BY i NULLS LAST RANGE BETWEEN UNBOUNDED PRECEDING AND 4 FOLLOWING) AS a, sum(id) OVER (ORDER BY i DESC RANGE BETWEEN 4 PRECEDING AND UNBOUNDED FOLLOWING) AS b FROM t;
SELECT id, min(s) OVER w AS a, max(d) OVER w AS b, avg(m) OVER w AS c, var_pop(id) OVER w AS d, first(i) OVER w AS e, last(i) OVER w AS f FROM t WINDOW w AS (ORDER BY i RANGE BETWEEN 9 PRECEDING AND 3 FOLLOWING);
SELECT id, sum(id) OVER (ORDER BY d RANGE BETWEEN 1.25 PRECEDING AND 1 FOLLOWING), sum(id) OVER (ORDER BY CAST(d AS FLOAT) DESC RANGE 2.5D PRECEDING) AS f FROM t;
SELECT id, sum(id) OVER (ORDER BY m RANGE BETWEEN 1.5 PRECEDING AND 0.05 FOLLOWING), sum(id) OVER (ORDER BY m DESC RANGE 2 PRECEDING) FROM t;
SELECT id, sum(id) OVER (ORDER BY i RANGE 3.9 PRECEDING), sum(id) OVER (ORDER BY CAST(i AS BIGINT) RANGE 4 PRECEDING) AS l, sum(id) OVER (ORDER BY CAST(i AS TINYINT) RANGE 4 PRECEDING) AS y FROM t;
SELECT id, sum(id) OVER (ORDER BY x RANGE BETWEEN 1 PRECEDING AND 1 FOLLOWING) AS a, sum(id) OVER (ORDER BY x DESC RANGE BETWEEN 1 FOLLOWING AND 2 FOLLOWING) AS b FROM odd;
SELECT x, count(*) OVER (ORDER BY x RANGE 1 PRECEDING) FROM VALUES (9007199254740992L), (9007199254740993L), (9007199254740995L), (9223372036854775807L) AS t(x);
SELECT x, count(*) OVER (ORDER BY x RANGE BETWEEN CURRENT ROW AND 5 FOLLOWING) FROM VALUES (2147483647), (2147483645), (1) AS t(x);
SELECT x, count(*) OVER (ORDER BY x RANGE BETWEEN CURRENT ROW AND 1 FOLLOWING) FROM VALUES (9.9), (9.5), (1.0) AS t(x);
SELECT sum(id) OVER (ORDER BY i, id RANGE 1 PRECEDING) FROM t;
SELECT sum(id) OVER (RANGE 1 PRECEDING) FROM t;
SELECT sum(id) OVER (ORDER BY b RANGE 1 PRECEDING) FROM t;
SELECT sum(id) OVER (ORDER BY s RANGE 1 PRECEDING) FROM t;
SELECT sum(id) OVER (ORDER BY i RANGE INTERVAL 1 DAY PRECEDING) FROM t;
SELECT sum(id) OVER (ORDER BY i RANGE BETWEEN 2 FOLLOWING AND 1 FOLLOWING) FROM t;

-- RANGE over times
SELECT id, sum(id) OVER (ORDER BY day RANGE 29 PRECEDING), sum(id) OVER (ORDER BY day DESC RANGE BETWEEN 1 PRECEDING AND 30 FOLLOWING) FROM times;
SELECT id, sum(id) OVER (ORDER BY day RANGE INTERVAL 1 MONTH PRECEDING), sum(id) OVER (ORDER BY day RANGE BETWEEN CURRENT ROW AND INTERVAL 1 MONTH FOLLOWING) FROM times;
SELECT id, sum(id) OVER (ORDER BY day RANGE INTERVAL 30 DAYS PRECEDING) FROM times;
SELECT id, sum(id) OVER (ORDER BY day RANGE INTERVAL 36 HOURS PRECEDING) AS total FROM times;
SELECT id, sum(id) OVER (ORDER BY ts RANGE INTERVAL 1 HOUR PRECEDING), sum(id) OVER (ORDER BY ts RANGE BETWEEN INTERVAL 1 DAY PRECEDING AND INTERVAL '30' MINUTE FOLLOWING) FROM times;
SELECT id, sum(id) OVER (ORDER BY ts RANGE INTERVAL 1 HOUR PRECEDING), sum(id) OVER (ORDER BY ts RANGE BETWEEN INTERVAL 90 MINUTES PRECEDING AND INTERVAL '30' MINUTE FOLLOWING) FROM times;
SELECT id, sum(id) OVER (ORDER BY ts DESC RANGE INTERVAL 1 DAY PRECEDING) AS a, sum(id) OVER (ORDER BY ts RANGE INTERVAL 1 MONTH PRECEDING) AS b FROM times;
SELECT id, sum(id) OVER (ORDER BY CAST(ts AS TIMESTAMP_NTZ) RANGE INTERVAL 1 DAY PRECEDING) AS a, sum(id) OVER (ORDER BY CAST(ts AS BIGINT) RANGE 3600 PRECEDING) AS b FROM times;
SELECT id, sum(id) OVER (ORDER BY months RANGE INTERVAL 1 YEAR PRECEDING) AS a, sum(id) OVER (ORDER BY hours RANGE INTERVAL 1 DAY PRECEDING) AS b FROM times;
SELECT sum(id) OVER (ORDER BY ts RANGE 1 PRECEDING) FROM times;
SELECT sum(id) OVER (ORDER BY months RANGE INTERVAL 1 DAY PRECEDING) FROM times;
SELECT sum(id) OVER (ORDER BY ts ROWS INTERVAL 1 DAY PRECEDING) FROM times;
SET spark.sql.session.timeZone = America/New_York;
SELECT id, sum(id) OVER (ORDER BY ts RANGE INTERVAL 1 DAY PRECEDING) AS a, sum(id) OVER (ORDER BY ts RANGE INTERVAL 23 HOURS PRECEDING) AS b FROM times;
SELECT id, sum(id) OVER (ORDER BY ts RANGE BETWEEN CURRENT ROW AND INTERVAL 1 DAY FOLLOWING) AS a, sum(id) OVER (ORDER BY ts RANGE INTERVAL 1 MONTH PRECEDING) AS b FROM times;
SET spark.sql.session.timeZone = UTC;

SET spark.sql.ansi.enabled = false;
-- differs, A `RANGE` frame whose bound is beyond: [["1","1"],["2147483645","2"],["2147483647","1"]]
SELECT x, count(*) OVER (ORDER BY x RANGE BETWEEN CURRENT ROW AND 5 FOLLOWING) FROM VALUES (2147483647), (2147483645), (1) AS t(x);
SELECT id, sum(x) OVER (ORDER BY id ROWS 1 PRECEDING) FROM VALUES (1, 9223372036854775807L), (2, 1L), (3, 5L) AS t(id, x);
