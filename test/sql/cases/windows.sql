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

-- ranking
SELECT id, row_number() OVER (ORDER BY id), row_number() OVER (PARTITION BY g ORDER BY id DESC) FROM t;
SELECT id, rank() OVER (PARTITION BY g ORDER BY i), dense_rank() OVER (PARTITION BY g ORDER BY i) FROM t;
SELECT id, percent_rank() OVER (PARTITION BY g ORDER BY i), cume_dist() OVER (PARTITION BY g ORDER BY i) FROM t;
SELECT id, rank() OVER (ORDER BY i DESC), rank() OVER (ORDER BY i NULLS LAST), rank() OVER (ORDER BY i DESC NULLS FIRST) FROM t;
SELECT id, rank() OVER (ORDER BY g DESC, i), dense_rank() OVER (ORDER BY b, m DESC), cume_dist() OVER (ORDER BY b) FROM t;
SELECT id, rank() OVER (ORDER BY s), dense_rank() OVER (ORDER BY s DESC), percent_rank() OVER (ORDER BY m) FROM t;
SELECT id, rank() OVER (ORDER BY x), dense_rank() OVER (ORDER BY x DESC), cume_dist() OVER (ORDER BY x) FROM odd;
SELECT id, rank() OVER (ORDER BY a), dense_rank() OVER (ORDER BY r DESC) FROM nested;
SELECT id, rank() OVER (PARTITION BY id % 2, g ORDER BY i + 1), dense_rank() OVER (ORDER BY -i) FROM t;
SELECT id, rank() OVER (ORDER BY 1), dense_rank() OVER (PARTITION BY 1 ORDER BY 'x'), percent_rank() OVER (ORDER BY NULL) FROM t;
SELECT row_number() OVER (PARTITION BY g ORDER BY i), g FROM t;
SELECT id, row_number() OVER (ORDER BY id), rank() OVER (PARTITION BY g ORDER BY i), lag(i) OVER (ORDER BY id) FROM t WHERE id < 0;
SELECT id, ntile(2) OVER (PARTITION BY g ORDER BY id), ntile(3) OVER (ORDER BY id), ntile(4) OVER (ORDER BY id DESC) FROM t;
SELECT id, ntile(1) OVER w, ntile(20) OVER w, ntile(1 + 6) OVER w, ntile() OVER w FROM t WINDOW w AS (ORDER BY id);
SELECT ntile(0) OVER (ORDER BY id) FROM t;
SELECT ntile(i) OVER (ORDER BY id) FROM t;
SELECT ntile(NULL) OVER (ORDER BY id) FROM t;
SELECT row_number() OVER () FROM t;
SELECT rank() OVER (PARTITION BY g) FROM t;
SELECT cume_dist() OVER () FROM t;
SELECT row_number() FROM t;
SELECT row_number(id) OVER (ORDER BY id) FROM t;
SELECT id, row_number() OVER (ORDER BY id ROWS BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW) FROM t;
SELECT rank() OVER (ORDER BY id ROWS BETWEEN 1 PRECEDING AND CURRENT ROW) FROM t;
SELECT rank() OVER (ORDER BY p) FROM nested;

-- offsets
SELECT id, lag(i) OVER (PARTITION BY g ORDER BY id), lead(i) OVER (PARTITION BY g ORDER BY id) FROM t;
SELECT id, lag(s, 2) OVER (ORDER BY id), lead(s, 3) OVER (ORDER BY id DESC), lag(m, 0) OVER (ORDER BY id) FROM t;
SELECT id, lag(i, -1) OVER w, lead(i, -2) OVER w, lead(d, 100) OVER w, lag(b, 2147483647) OVER w FROM t WINDOW w AS (PARTITION BY g ORDER BY id);
SELECT id, lag(i, 1, -1) OVER w, lead(s, 1, 'none') OVER w, lag(d, 2, 0) OVER w, lead(m, 1, NULL) OVER w FROM t WINDOW w AS (PARTITION BY g ORDER BY id);
SELECT id, lag(i, 1, id * 100) OVER w, lead(s, 2, g) OVER w FROM t WINDOW w AS (PARTITION BY g ORDER BY id);
SELECT id, lag(i, 1, 2.7) OVER w, lag(i, 1, '5') OVER w, lead(s, 1, 7) OVER w, lag(m, 1, 1) OVER w FROM t WINDOW w AS (PARTITION BY g ORDER BY id);
SELECT id, lag(1) OVER w, lead('x', 1, 'y') OVER w, lag(NULL) OVER w, lag(i + id) OVER w FROM t WINDOW w AS (PARTITION BY g ORDER BY id);
SELECT id, lag(a) OVER w, lead(r) OVER w, lag(p, 2) OVER w, lead(a, 1, array(0)) OVER w FROM nested WINDOW w AS (ORDER BY id);
SELECT id, lag(i) IGNORE NULLS OVER w, lead(i) IGNORE NULLS OVER w, lag(i) RESPECT NULLS OVER w FROM t WINDOW w AS (ORDER BY id);
SELECT id, lag(d, 2, -1) IGNORE NULLS OVER w, lead(s, 2, '?') IGNORE NULLS OVER w, lag(i, 0) IGNORE NULLS OVER w, lead(m, -1) IGNORE NULLS OVER w FROM t WINDOW w AS (PARTITION BY g ORDER BY id);
SELECT id, d - lag(d) OVER (ORDER BY id) AS change, coalesce(lead(i) OVER (ORDER BY id), 0) + 1 FROM t;
SELECT lag(i, id) OVER (ORDER BY id) FROM t;
SELECT lag(i, 1, array(1)) OVER (ORDER BY id) FROM t;
SELECT lag(i) OVER (PARTITION BY g) FROM t;
SELECT lag(i) OVER (ORDER BY id ROWS BETWEEN 2 PRECEDING AND CURRENT ROW) FROM t;
SELECT lead(i, 1, 0, true, 5) OVER (ORDER BY id) FROM t;
SELECT lead(i) FROM t;
SELECT id, nth_value(s, 1) OVER w, nth_value(s, 2) OVER w, nth_value(i, 4) OVER w, nth_value(i, 9) OVER w FROM t WINDOW w AS (PARTITION BY g ORDER BY id);
SELECT id, nth_value(s, 2) IGNORE NULLS OVER w, nth_value(i, 1) IGNORE NULLS OVER w FROM t WINDOW w AS (PARTITION BY g ORDER BY id);
SELECT id, nth_value(i, 2) OVER (PARTITION BY g ORDER BY i) FROM t;
SELECT nth_value(i, 0) OVER (ORDER BY id) FROM t;
SELECT nth_value(i, id) OVER (ORDER BY id) FROM t;
SELECT nth_value(i, 1) OVER (PARTITION BY g) FROM t;
SELECT rank() IGNORE NULLS OVER (ORDER BY id) FROM t;

-- aggregates over whole partitions, and up to the last peer
SELECT id, count(*) OVER (), sum(i) OVER (), avg(d) OVER (), max(s) OVER () FROM t;
SELECT id, count(i) OVER (PARTITION BY g), sum(m) OVER (PARTITION BY g), avg(m) OVER (PARTITION BY g), min(s) OVER (PARTITION BY g) FROM t;
SELECT id, count(*) OVER (ORDER BY i), sum(id) OVER (PARTITION BY g ORDER BY i), max(d) OVER (PARTITION BY g ORDER BY i DESC) FROM t;
SELECT id, count(*) OVER (PARTITION BY x), sum(id) OVER (PARTITION BY x) FROM odd;
SELECT id, count(*) OVER (PARTITION BY a), sum(id) OVER (PARTITION BY r), max(a) OVER (), min(r) OVER (ORDER BY id) FROM nested;
SELECT id, sum(id) OVER (PARTITION BY g, b), sum(id) OVER (PARTITION BY b, g), sum(id) OVER (PARTITION BY s), sum(id) OVER (PARTITION BY m) FROM t;
SELECT id, first(s) OVER w, last(s) OVER w, first_value(i) IGNORE NULLS OVER w, last_value(i, true) OVER w, any_value(d) OVER w FROM t WINDOW w AS (PARTITION BY g ORDER BY id);
SELECT id, stddev(d) OVER w, var_pop(i) OVER w, covar_pop(id, d) OVER w, median(i) OVER w, percentile(d, 0.25) OVER w FROM t WINDOW w AS (PARTITION BY g);
SELECT id, collect_list(s) OVER w, sort_array(collect_set(i) OVER w) AS seen, max_by(s, d) OVER w, count_if(b) OVER w FROM t WINDOW w AS (PARTITION BY g ORDER BY id);
SELECT id, bool_and(b) OVER w, bool_or(b) OVER w, bit_or(i) OVER w, approx_count_distinct(s) OVER w, percentile_approx(d, 0.5) OVER w FROM t WINDOW w AS (PARTITION BY g ORDER BY id);
SELECT id, mode(m, true) OVER (PARTITION BY g), listagg(g, '-') OVER (PARTITION BY g), try_sum(i) OVER (PARTITION BY g) FROM t;
SELECT id, d / sum(d) OVER (PARTITION BY g) AS share, i - avg(i) OVER () FROM t;
SELECT id, sum(1) OVER (ORDER BY id), count(NULL) OVER (), max(NULL) OVER (ORDER BY id), count(i, d) OVER (ORDER BY id) FROM t;
SELECT count(*) OVER (), sum(i) OVER (PARTITION BY g) FROM t WHERE id < 0;
SELECT count(*) OVER (), row_number() OVER (ORDER BY 1);
SELECT count(DISTINCT i) OVER (PARTITION BY g) FROM t;
SELECT id, sum(i) FILTER (WHERE b) OVER (PARTITION BY g) FROM t;
SELECT abs(i) OVER (PARTITION BY g) FROM t;
SELECT sum(s) OVER () FROM t;
SELECT sum(b) OVER () FROM t;
SELECT sum(x) OVER (ORDER BY x) FROM VALUES (9223372036854775807L), (1L) AS t(x);
SELECT sum(id) OVER (PARTITION BY p) FROM nested;
SELECT sum(i) OVER (PARTITION BY nope) FROM t;
SELECT id, listagg(s, '|') WITHIN GROUP (ORDER BY id DESC) OVER (PARTITION BY g) AS list, percentile_disc(0.5) WITHIN GROUP (ORDER BY d) OVER (PARTITION BY g) AS p FROM t;
SELECT id, first(s) FILTER (WHERE b) OVER w AS a, max_by(s, d) FILTER (WHERE id > 1) OVER w AS b, count(*) FILTER (WHERE d > 1) OVER w AS c FROM t WINDOW w AS (PARTITION BY g ORDER BY id);

-- in a query
SELECT g, sum(i), rank() OVER (ORDER BY sum(i) DESC), sum(sum(i)) OVER (), lag(count(*)) OVER (ORDER BY g) FROM t GROUP BY g;
SELECT g, count(*) AS n, sum(count(*)) OVER (ORDER BY g) AS running FROM t GROUP BY g HAVING count(*) > 1;
SELECT g, rank() OVER (PARTITION BY max(b) ORDER BY min(id)) AS place FROM t GROUP BY g;
SELECT sum(i) OVER () FROM t GROUP BY g;
SELECT max(i), count(*) OVER () FROM t;
SELECT g, id FROM (SELECT *, row_number() OVER (PARTITION BY g ORDER BY d DESC, id) AS n FROM t) WHERE n <= 2;
SELECT * FROM (SELECT id, g, count(*) OVER (PARTITION BY g) AS n FROM t) WHERE id > 3 AND g <> 'c';
SELECT * FROM (SELECT id, sum(id) OVER (ORDER BY id) AS total FROM t) WHERE id > 8;
SELECT id FROM (SELECT id, rank() OVER (ORDER BY i) AS unused FROM t);
SELECT id, sum(n) OVER (ORDER BY id) AS runs FROM (SELECT id, CASE WHEN g <=> lag(g) OVER (ORDER BY id) THEN 0 ELSE 1 END AS n FROM t);
-- differs, can be ordered by a window function: [["8"],["7"],["4"],["10"],["1"],["9"],["5"],["3"],["2"],["6"],["11"]]
SELECT id FROM t ORDER BY row_number() OVER (ORDER BY d DESC, id);
SELECT id, rank() OVER (ORDER BY i DESC) AS r FROM t ORDER BY r, id LIMIT 4;
SELECT DISTINCT g, count(*) OVER (PARTITION BY g) AS n FROM t;
SELECT *, row_number() OVER (ORDER BY id) AS n FROM nested;
SELECT a.id, count(*) OVER (PARTITION BY a.g) AS n, rank() OVER (ORDER BY b.i) AS r FROM t a JOIN t b ON a.id = b.id + 1;
SELECT id, sum(i) OVER w AS a, sum(i) OVER w AS b, sum(i) OVER v AS c FROM t WINDOW w AS (PARTITION BY g), v AS (ORDER BY id);
SELECT id, sum(i) OVER v AS total FROM t WINDOW w AS (PARTITION BY g), v AS w;
SELECT id, sum(i) OVER (DISTRIBUTE BY g SORT BY id) AS total FROM t;
SELECT sum(i) OVER nope FROM t;
SELECT id FROM t WHERE row_number() OVER (ORDER BY id) = 1;
SELECT g FROM t GROUP BY g HAVING rank() OVER (ORDER BY g) = 1;
SELECT sum(rank() OVER (ORDER BY id)) FROM t;
SELECT id, sum(rank() OVER (ORDER BY i)) OVER (ORDER BY id) AS total FROM t;
SELECT id, rank() OVER (ORDER BY count(*) OVER (PARTITION BY g)) AS r FROM t;
SELECT max(n), sum(r), count(*) FROM (SELECT row_number() OVER (PARTITION BY id % 7 ORDER BY id) AS n, rank() OVER (ORDER BY id % 100) AS r FROM range(1000));

SET spark.sql.ansi.enabled = false;
SELECT x, sum(x) OVER (ORDER BY x) FROM VALUES (9223372036854775807L), (1L) AS t(x);
SELECT x, sum(x) OVER (ORDER BY x) FROM VALUES (99999999999999999999999999999999999999BD), (1BD) AS t(x);
SELECT id, sum(s) OVER (), lag(i, 1, 'x') OVER (ORDER BY id) FROM t;
