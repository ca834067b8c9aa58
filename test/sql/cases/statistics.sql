CREATE TEMP VIEW t AS SELECT * FROM VALUES
  (1, 'a', 1, 2.5D, 1.25, 'pear'), (2, 'a', 2, 4.0D, 3.50, 'fig'), (3, 'a', 2, 3.0D, NULL, 'fig'),
  (4, 'a', 9, -1.5D, -7.10, 'éclair'), (5, 'a', NULL, 20.0D, 3.50, NULL), (6, 'a', 30, NULL, 12.00, '😀'),
  (7, 'b', 5, 1.0D, 0.05, 'x'), (8, 'b', 8, 7.0D, 0.10, 'x'), (9, 'c', 4, 6.5D, 9.99, ''), (10, 'd', NULL, NULL, NULL, NULL)
  AS t(id, g, i, d, m, s);
CREATE TEMP VIEW odd AS SELECT * FROM VALUES
  (1, double('NaN')), (1, 1D), (1, 2D), (2, double('Infinity')), (2, double('-Infinity')), (3, double('Infinity')), (3, 2D),
  (3, double('Infinity')), (4, double('NaN')), (5, 3D), (5, 3D), (5, 3D) AS t(g, x);
CREATE TEMP VIEW times AS SELECT * FROM VALUES
  (DATE '2020-03-08', TIMESTAMP '2020-03-08 10:00:00', INTERVAL '1' MONTH, INTERVAL '1' DAY),
  (DATE '1969-12-31', TIMESTAMP '1969-12-31 23:59:59.5', INTERVAL '4' MONTH, INTERVAL '2' DAY),
  (DATE '2020-03-08', TIMESTAMP '2020-03-08 10:00:00', INTERVAL '-14' MONTH, INTERVAL '2' DAY),
  (DATE '2024-02-29', TIMESTAMP '2024-02-29 00:00:00.000001', INTERVAL '4' MONTH, INTERVAL '-3' DAY),
  (NULL, NULL, NULL, NULL) AS t(day, ts, months, days);

-- spread and shape
SELECT stddev(i), stddev_samp(d), std(m), stddev_pop(i), variance(i), var_samp(d), var_pop(m) FROM t;
SELECT g, stddev(i), stddev_pop(i), variance(d), var_pop(d) FROM t GROUP BY g;
SELECT skewness(i), kurtosis(i), skewness(d), kurtosis(d), skewness(m), kurtosis(m) FROM t;
SELECT g, round(skewness(i), 9) + 0 AS skew, kurtosis(i) FROM t GROUP BY g;
SELECT stddev(i), stddev_pop(i), variance(i), var_pop(i), skewness(i), kurtosis(i) FROM t WHERE id < 0;
SELECT g, stddev(x), var_pop(x), skewness(x), kurtosis(x) FROM odd GROUP BY g;
SELECT round(variance(x), 5), round(stddev_pop(x), 5) FROM VALUES (1000000004D), (1000000007D), (1000000013D), (1000000016D) AS t(x);
SELECT var_pop(x), stddev(x), skewness(x) FROM VALUES (0.1D), (0.1D), (0.1D), (0.1D), (0.1D) AS t(x);
SELECT stddev(x), variance(NULL) FROM VALUES ('1'), ('2.5'), (NULL) AS t(x);
SELECT stddev(s) FROM t;
SELECT variance(day) FROM times;
SELECT stddev(i > 1) FROM t;
SELECT stddev(DISTINCT i), var_pop(i) FILTER (WHERE g = 'a'), kurtosis(DISTINCT m) FILTER (WHERE id > 1) FROM t;
SELECT covar_samp(i, d), covar_pop(i, d), corr(i, d), corr(d, m), round(corr(i, i), 12), round(corr(i, -i), 12) FROM t;
SELECT g, covar_samp(i, d), covar_pop(i, d), corr(i, d) FROM t GROUP BY g;
SELECT covar_samp(i, d), covar_pop(i, d), corr(i, d), corr(NULL, i) FROM t WHERE id < 0;
SELECT g, covar_samp(x, g), covar_pop(g, x), corr(x, x) FROM odd WHERE g < 5 GROUP BY g;
SELECT corr(i, 1) FROM t;
SELECT covar_pop(i, 1), covar_samp(2, d) FROM t;
SELECT round(covar_pop(x, y), 5), round(corr(x, y), 5) FROM VALUES (1000000004D, 1e9 + 1), (1000000007D, 1e9 + 5), (1000000013D, 1e9 + 2) AS t(x, y);
SELECT corr(i, d) FILTER (WHERE g = 'a'), covar_pop(DISTINCT i, m) FROM t;
SELECT corr(i) FROM t;
SELECT regr_count(d, i), regr_avgx(d, i), regr_avgy(d, i), regr_sxx(d, i), regr_syy(d, i), regr_sxy(d, i) FROM t;
SELECT g, regr_slope(d, i), regr_intercept(d, i), regr_r2(d, i), regr_count(d, i), regr_sxx(d, i), regr_sxy(d, i) FROM t GROUP BY g;
SELECT regr_slope(d, 1), regr_intercept(d, 1), regr_r2(d, 1), regr_r2(1, d), regr_slope(1, d) FROM t;

-- exact percentiles
SELECT median(i), median(d), median(m), median(id) FROM t;
SELECT g, median(i), percentile(d, 0.25), percentile(m, 1), percentile(i, 0) FROM t GROUP BY g;
SELECT g, percentile(i, array(0, 0.1, 0.5, 0.99, 1)), percentile(d, array(0.75, 0.25)) FROM t GROUP BY g;
SELECT median(i), percentile(d, 0.5), percentile(d, array(0.5)), median(NULL) FROM t WHERE id < 0;
SELECT g, median(x), percentile(x, 0), percentile(x, 0.75), percentile(x, 1) FROM odd GROUP BY g;
SELECT median(x), median(CAST(x AS FLOAT)) FROM VALUES (9223372036854775807L), (9223372036854775805L) AS t(x);
SELECT median(months), median(days), percentile(months, 0.4), percentile(days, array(0.1, 0.9)) FROM times;
SELECT median(x), percentile(x, '0.25') FROM VALUES ('1'), ('10'), ('2') AS t(x);
SELECT percentile(d, 0.5, id), percentile(i, array(0.2, 0.7), 3), percentile(d, 0.3, i), percentile(id, 0.5, 0) FROM t;
SELECT percentile(d, 0.5, -id) FROM t;
SELECT median(x), median(-x), median(y), percentile(z, 0.3) FROM VALUES (double('-Infinity'), -1.7e308, 0.1D), (2D, 1.7e308, 0.7D) AS t(x, y, z);
SELECT percentile(i, 1.5) FROM t;
SELECT percentile(i, array(0.5, -0.1)) FROM t;
SELECT percentile(i, NULL) FROM t;
SELECT percentile(i, d) FROM t;
SELECT percentile(i, array()) FROM t;
SELECT median(day) FROM times;
SELECT median(DISTINCT i), median(i) FILTER (WHERE id > 3), percentile(DISTINCT m, 0.5), percentile(i, 1 / 4) FROM t;
SELECT percentile_cont(0.25) WITHIN GROUP (ORDER BY i), percentile_cont(0.25) WITHIN GROUP (ORDER BY i DESC) FROM t;
SELECT g, percentile_disc(0.5) WITHIN GROUP (ORDER BY d), percentile_disc(0.5) WITHIN GROUP (ORDER BY d DESC), percentile_disc(0) WITHIN GROUP (ORDER BY m) FROM t GROUP BY g;
SELECT percentile_cont(0.25) FROM t;

-- approximate percentiles
SELECT percentile_approx(i, 0.5), approx_percentile(d, 0.5), percentile_approx(m, 0.5), percentile_approx(id, 0.5, 100) FROM t;
SELECT g, percentile_approx(i, array(0, 0.2, 0.21, 0.5, 0.8, 1)), approx_percentile(d, array(0.9, 0.1)) FROM t GROUP BY g;
SELECT percentile_approx(id, array(0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95)) FROM t;
SELECT percentile_approx(id, array(0.01, 0.25, 0.333, 0.5, 0.75, 0.99)) FROM range(1, 1001);
SELECT abs(percentile_approx(id, 0.5, 100) - 10000) <= 200 AS middle, abs(percentile_approx(id, 0.9, 1000) - 18000) <= 20 AS high FROM range(20000);
SELECT percentile_approx(id, 0, 10), percentile_approx(id, 1, 10) FROM range(5000);
SELECT percentile_approx(i, 0.5), percentile_approx(d, array(0.5)) FROM t WHERE id < 0;
SELECT g, percentile_approx(x, 0), percentile_approx(x, 0.5), percentile_approx(x, 1) FROM odd WHERE g > 1 GROUP BY g;
SELECT percentile_approx(day, 0.5), percentile_approx(ts, array(0, 1)), percentile_approx(months, 0.5), percentile_approx(days, 0.3) FROM times;
SELECT percentile_approx(CAST(i AS TINYINT), 0.5), percentile_approx(CAST(d AS FLOAT), 0.5), percentile_approx(CAST(i AS BIGINT), 0.5) FROM t;
SELECT percentile_approx(x, 0.5) FROM VALUES ('1'), ('10'), ('2') AS t(x);
SELECT percentile_approx(x, 0) + 0, percentile_approx(x, 0.5) + 0, percentile_approx(y, array(0, 1)) FROM VALUES (CAST(1.1 AS DECIMAL(38, 18)), 9223372036854775807L), (-123456.789, -9223372036854775808L), (99.07, 0L) AS t(x, y);
SELECT percentile_approx(i, 2) FROM t;
SELECT percentile_approx(i, 0.5, 0) FROM t;
SELECT percentile_approx(i, 0.5, NULL) FROM t;
SELECT percentile_approx(i, 0.5, id) FROM t;
SELECT percentile_approx(i > 1, 0.5) FROM t;
SELECT percentile_approx(DISTINCT i, 0.4), percentile_approx(i, 0.5) FILTER (WHERE g = 'b') FROM t;

-- mode
SELECT mode(i), mode(m), mode(g), mode(i > 3) FROM t;
SELECT g, mode(s) FROM t GROUP BY g;
SELECT g, mode(i, true), mode(d, true), mode(s, true) FROM t GROUP BY g;
SELECT mode(day), mode(ts), mode(months), mode(days) FROM times;
SELECT mode(i), mode(NULL) FROM t WHERE id < 0;
SELECT mode(x) FROM VALUES (array(1, 2)), (array(1)), (array(1, 2)), (NULL), (NULL), (NULL) AS t(x);
SELECT mode(x) FROM odd WHERE g IN (1, 4);
SELECT mode() WITHIN GROUP (ORDER BY d), mode() WITHIN GROUP (ORDER BY d DESC), mode(s) FILTER (WHERE id > 2) FROM t;
SELECT mode(i, id > 1) FROM t;

-- approximate distinct counts
SELECT approx_count_distinct(i), approx_count_distinct(d), approx_count_distinct(m), approx_count_distinct(s), approx_count_distinct(i > 2) FROM t;
SELECT g, approx_count_distinct(i), approx_count_distinct(s, 0.01) FROM t GROUP BY g;
SELECT approx_count_distinct(i), approx_count_distinct(NULL) FROM t WHERE id < 0;
SELECT approx_count_distinct(day), approx_count_distinct(ts), approx_count_distinct(months), approx_count_distinct(days) FROM times;
SELECT approx_count_distinct(x), approx_count_distinct(array(g, 1)), approx_count_distinct(struct(g, x)) FROM odd;
SELECT approx_count_distinct(x) FROM VALUES (0.0D), (-0.0D) AS t(x);
SELECT approx_count_distinct(id), approx_count_distinct(CAST(id AS INT)), approx_count_distinct(CAST(id AS STRING)), approx_count_distinct(id / 4) FROM range(300);
SELECT approx_count_distinct(id), approx_count_distinct(id, 0.1), approx_count_distinct(id, 0.01), approx_count_distinct(id, 0.39) FROM range(5000);
SELECT abs(approx_count_distinct(id) - 1000) < 100 AS near FROM range(1000);
SELECT approx_count_distinct(i, 0.5) FROM t;
SELECT approx_count_distinct(i, d) FROM t;
SELECT approx_count_distinct(i) FILTER (WHERE g = 'a') FROM t;

SET spark.sql.ansi.enabled = false;
SELECT corr(i, 1), corr(1, 1) FROM t;
SELECT g, stddev(i), variance(d), skewness(1), corr(i, d), covar_samp(i, d) FROM t GROUP BY g;
SELECT stddev(x), median(x), percentile_approx(x, 0.5) FROM VALUES ('1'), ('two'), ('4') AS t(x);
