CREATE TEMP VIEW sales AS VALUES ('north', 'tea', 2020, 10), ('north', 'tea', 2021, 20), ('north', 'café', 2020, 10), ('south', 'tea', 2020, NULL), ('south', NULL, 2021, 5), (NULL, 'café', 2021, 7), (NULL, NULL, NULL, NULL), ('north', 'tea', 2020, 10) AS v(region, item, yr, n);
CREATE TEMP VIEW unsold AS SELECT * FROM sales WHERE n < 0;
CREATE TEMP VIEW d AS VALUES (double('NaN'), 1), (double('NaN'), 2), (0.0D, 3), (-0.0D, 4), (NULL, 5), (double('-Infinity'), 6) AS v(x, i);
CREATE TEMP VIEW events AS VALUES (TIMESTAMP '2020-01-01 10:05:00', 'a', 1), (TIMESTAMP '2020-01-01 10:55:00', 'b', 2), (TIMESTAMP '2020-01-01 11:00:00', 'a', 4), (NULL, 'a', 8) AS v(at, k, n);
CREATE TEMP VIEW wide AS VALUES (1, 10, 20L, 'x', 'y'), (2, NULL, 40L, NULL, 'z'), (3, NULL, NULL, NULL, NULL) AS v(id, q1, q2, s1, s2);

-- Keys
SELECT count(*), count(1), count(n), count(NULL), sum(n), min(n), max(item), avg(n) FROM sales;
SELECT count(*), count(n), sum(n), min(item), avg(n), count(DISTINCT n) FROM unsold;
SELECT region, count(*) FROM unsold GROUP BY region;
SELECT count(*), sum(1), max('a');
SELECT region, count(*), sum(n) FROM sales GROUP BY region;
SELECT sum(n) FROM sales GROUP BY region, item;
SELECT region FROM sales GROUP BY region, item, region;
SELECT sales.region, ITEM, Sum(N) FROM sales GROUP BY REGION, sales.item;
SELECT * FROM sales GROUP BY region, item, yr, n;
SELECT sum(n), item, region FROM sales GROUP BY 3, 2;
SELECT *, count(*) FROM (SELECT region, yr FROM sales) GROUP BY region, yr;
SELECT upper(region) AS r, count(*) FROM sales GROUP BY r;
SELECT yr % 1 AS yr, count(*) FROM sales GROUP BY yr;
SELECT yr % 2, (yr % 2) + 1, count(*) FROM sales GROUP BY yr % 2;
SELECT 1 + yr, count(*) FROM sales GROUP BY yr + 1;
SELECT UPPER(s.region), count(*) FROM sales s GROUP BY upper(Region);
SELECT yr + sum(n), sum(yr), sum(n + yr), max(n) - min(n), sum(n) / count(*) FROM sales GROUP BY yr;
SELECT CASE WHEN n > 7 THEN 'big' ELSE 'small' END AS size, count(*) FROM sales GROUP BY 1;
SELECT n IS NULL, count(*) FROM sales GROUP BY n IS NULL;
SELECT 5 AS five, count(*) FROM sales GROUP BY five;
SELECT 7, count(*) FROM sales GROUP BY 1;
SELECT count(*) FROM sales GROUP BY 'x', NULL, 1 + 1;
SELECT count(*) FROM unsold GROUP BY 'x';
SELECT x, count(*), sum(i) FROM d GROUP BY x;
SELECT min(x), max(x), sum(x), count(DISTINCT x) FROM d;
SELECT struct(region, yr) AS k, count(*) FROM sales GROUP BY k;
SELECT p.yr, count(*) FROM (SELECT struct(region, yr) AS p FROM sales) GROUP BY p.yr;
SELECT max(total), count(*) FROM (SELECT sum(n) AS total FROM sales GROUP BY region);
SELECT 1 FROM (SELECT sum(n) FROM unsold);
SELECT * FROM (SELECT count(*) AS c FROM sales) WHERE false;
SELECT region, item, sum(n) FROM sales GROUP BY ALL;
SELECT upper(region), yr + 1 AS next, count(*) + 1, 'k' FROM sales GROUP BY ALL;
SELECT sum(n) FROM unsold GROUP BY ALL;
SELECT region, yr FROM sales GROUP BY ALL;
SELECT yr, yr + sum(n) FROM sales GROUP BY ALL;

-- DISTINCT and FILTER
SELECT count(DISTINCT n), sum(DISTINCT n), avg(DISTINCT n), max(DISTINCT n), count(ALL n) FROM sales;
SELECT region, count(DISTINCT item), count(DISTINCT yr), sum(n), count(*) FROM sales GROUP BY region;
SELECT count(DISTINCT region, item), count(region, item), count(DISTINCT (region, item)) FROM sales;
SELECT count(DISTINCT *) FROM sales;
SELECT yr, count(DISTINCT yr), count(DISTINCT 1), sum(DISTINCT n % 2) FROM sales GROUP BY yr;
SELECT count(*) FILTER (WHERE n > 7), sum(n) FILTER (WHERE item = 'tea'), min(n) FILTER (WHERE false) FROM sales;
SELECT region, count(DISTINCT n) FILTER (WHERE yr = 2020) AS a, count(DISTINCT n) AS b, avg(n) FILTER (WHERE yr > 2020) AS c FROM sales GROUP BY region;
SELECT sum(100 / (n - 10)) FILTER (WHERE n <> 10) AS safe FROM sales;

-- HAVING
SELECT region, sum(n) FROM sales GROUP BY region HAVING sum(n) > 5;
SELECT region FROM sales GROUP BY region HAVING count(DISTINCT item) = 1 AND max(n) > 5;
SELECT region, sum(n) AS total FROM sales GROUP BY region HAVING total < 10;
SELECT region, sum(n) AS n FROM sales GROUP BY region HAVING n > 6;
SELECT region, sum(n) AS n FROM sales GROUP BY region HAVING max(n) < 25;
SELECT -yr AS yr, count(*) FROM sales GROUP BY yr HAVING yr > 0;
SELECT count(*) FROM sales GROUP BY region HAVING region IS NULL OR sales.region = 'south';
SELECT count(*) FROM sales GROUP BY yr % 2 HAVING yr % 2 = 1;
SELECT upper(item) AS u, count(*) FROM sales GROUP BY u HAVING u <> 'TEA';
SELECT sum(n) FROM sales HAVING count(*) > 100;
SELECT 1 FROM unsold HAVING count(*) = 0;
SELECT 1 FROM sales HAVING true;
SELECT item FROM sales WHERE n > 5 GROUP BY ALL HAVING count(*) FILTER (WHERE yr = 2020) > 1;

-- Grouping sets
SELECT region, item, sum(n) FROM sales GROUP BY ROLLUP (region, item);
SELECT region, item, count(*), grouping(region), grouping(item), grouping_id() FROM sales GROUP BY CUBE (region, item);
SELECT region, yr, count(*) FROM sales GROUP BY region, yr WITH ROLLUP;
SELECT region, yr, count(*), grouping_id(region, yr) FROM sales GROUP BY region, yr WITH CUBE;
SELECT region, item, sum(n), grouping_id() FROM sales GROUP BY GROUPING SETS ((item), (region, item), region, ());
SELECT region, yr, sum(n), grouping_id() AS g FROM sales GROUP BY yr, region GROUPING SETS ((region), (yr));
SELECT region, count(*) FROM sales GROUP BY GROUPING SETS ((region), (region), (), ());
SELECT region, item, yr, count(*), grouping_id() AS g FROM sales GROUP BY yr, ROLLUP (region, item);
SELECT region, item, yr, count(*) FROM sales GROUP BY ROLLUP ((region, item), yr);
SELECT region, yr, count(*) FROM sales GROUP BY ROLLUP (region), CUBE (yr);
SELECT region, item, yr, count(*) FROM sales GROUP BY GROUPING SETS (ROLLUP (region, item), CUBE (yr));
SELECT region, count(*) FROM sales GROUP BY region, ROLLUP (region);
SELECT yr, sum(yr), count(yr), yr + 1, coalesce(yr, 0) FROM sales GROUP BY ROLLUP (yr);
SELECT yr % 2 AS odd, upper(item), count(*), grouping(yr % 2) FROM sales GROUP BY CUBE (yr % 2, upper(item));
SELECT upper(region) AS r, yr, count(*) FROM sales GROUP BY ROLLUP (r, 2);
SELECT region, count(DISTINCT item), count(DISTINCT n), sum(n) FILTER (WHERE region = 'north') AS north FROM sales GROUP BY ROLLUP (region);
SELECT region, sum(n) FROM sales GROUP BY ROLLUP (region) HAVING grouping(region) = 1;
SELECT region, sum(n) FROM sales GROUP BY ROLLUP (region) HAVING region IS NULL;
SELECT region, yr, sum(n) FROM sales GROUP BY CUBE (region, yr) ORDER BY grouping_id() DESC, region, yr;
SELECT CASE WHEN grouping(region) = 1 THEN 'all' ELSE region END AS label, count(*) FROM sales GROUP BY ROLLUP (region);
SELECT * FROM (SELECT region, yr, count(*) FROM sales GROUP BY CUBE (region, yr)) WHERE yr IS NULL;
SELECT region, count(*) FROM unsold GROUP BY ROLLUP (region);
SELECT count(*) FROM sales GROUP BY GROUPING SETS (());
SELECT count(*) FROM unsold GROUP BY GROUPING SETS (());

-- Time windows
SELECT window, sum(n) FROM events GROUP BY window(at, '1 hour');
SELECT window.start, window.end, k, count(*) FROM events GROUP BY k, window(at, '1 hour', '30 minutes');
SELECT window.start AS since, sum(n) FROM events GROUP BY window(at, '1 hour', '1 hour', '10 minutes') HAVING sum(n) > 1 ORDER BY since;
SELECT window(at, '1 hour') AS w, n FROM events;
SELECT k, session_window.start, session_window.end, sum(n) FROM events GROUP BY k, session_window(at, '1 hour');

-- PIVOT
SELECT * FROM (SELECT region, yr, n FROM sales) PIVOT (sum(n) FOR yr IN (2020, 2021, 2022));
SELECT * FROM sales PIVOT (sum(n) FOR item IN ('tea', 'café' AS coffee));
SELECT * FROM (SELECT region, yr, n FROM sales) PIVOT (sum(n) AS total, max(n) FOR yr IN (2020 AS early, 2021));
SELECT * FROM (SELECT region, yr, n FROM sales) PIVOT (count(n) FOR yr IN (2020, 2022));
SELECT * FROM (SELECT item, n FROM sales) PIVOT (min(n) AS least FOR item IN ('tea', NULL));
SELECT * FROM sales PIVOT (sum(n) FOR (item, yr) IN (('tea', 2020) AS t20, ('café', 2021)));
SELECT region, `2020` + 1 FROM (SELECT region, yr, n FROM sales) PIVOT (sum(n + 1) * 2 FOR yr IN (2020)) WHERE `2020` > 0;
SELECT * FROM (SELECT yr, n FROM unsold) PIVOT (sum(n) FOR yr IN (2020));

-- UNPIVOT
SELECT * FROM wide UNPIVOT (amount FOR quarter IN (q1, q2));
SELECT id, quarter, amount FROM wide UNPIVOT INCLUDE NULLS (amount FOR quarter IN (q1 AS first, Q2));
SELECT u.* FROM wide UNPIVOT EXCLUDE NULLS ((amount, note) FOR quarter IN ((q1, s1) AS one, (q2, s2))) AS u;
SELECT quarter, sum(amount) FROM wide UNPIVOT (amount FOR quarter IN (q1, q2)) WHERE id < 3 GROUP BY quarter;
