CREATE TEMP VIEW t AS VALUES (1, 10, 'ant', true), (2, NULL, 'Bee', false), (2, 20, NULL, NULL), (NULL, 20, 'été', true), (NULL, NULL, '', NULL), (1, 10, 'ant', true) AS v(a, b, s, f);
CREATE TEMP VIEW odd AS VALUES (1, 2, 3, 4, 5) AS v(`two words`, `a.b`, MixedCase, `größe`, `back``tick`);
CREATE TEMP VIEW d AS VALUES (double('NaN')), (double('NaN')), (0.0D), (-0.0D), (NULL), (double('Infinity')), (1.5D) AS v(x);
CREATE TEMP VIEW nothing AS SELECT a, s FROM t WHERE false;

-- Stars
SELECT * FROM t;
SELECT *, * FROM t;
SELECT t.*, a FROM t;
SELECT T.*, 1 AS one FROM t;
SELECT u.* FROM t u WHERE u.a = 2;
SELECT * FROM nothing;
SELECT * EXCEPT (b) FROM t;
SELECT * EXCEPT (S, f), upper(s) AS s FROM t;
SELECT u.* EXCEPT (a, b) FROM t u;
SELECT * EXCEPT (x.a, y.s, y.f) FROM t x JOIN t y ON x.b = y.b AND x.a = 2;
SELECT coalesce(*) FROM (SELECT a, b FROM t);
SELECT count(*) FROM (SELECT *, * FROM t);
SELECT a FROM (SELECT *, * FROM t);
SELECT p.* FROM (SELECT struct(a, s) AS p FROM t);
SELECT q.p.a, p.S FROM (SELECT struct(a, s) AS p FROM t) q;
SELECT struct(*) FROM t;
SELECT ALL a FROM t;
TABLE t;
FROM t SELECT a, b WHERE a = 2;

-- Names
SELECT A, B, T.S FROM T;
SELECT * FROM odd;
SELECT `two words`, `a.b`, mixedcase, `GRÖßE`, `back``tick` FROM odd;
SELECT odd.`a.b`, `odd`.`two words` + 1, `a.b` * 2, -mixedCASE FROM odd;
SELECT a x, b AS `y z`, s AS `select`, f `` FROM t;
SELECT a AS same, b AS same FROM t;
SELECT a AS date, b AS year, s AS value, f AS first, 1 AS order, 2 AS end, 3 AS window FROM t;
SELECT count, timestamp, key, last, left, interval FROM VALUES (1, 2, 3, 4, 5, 6) AS v(count, timestamp, key, last, left, interval);
SELECT a + 1, a - b, a * b, b / a, b % 3, -a, +a, (a), ((a + b)), t.a + t.b FROM t;
SELECT A + 1, UPPER(S), Abs(T.b) FROM t;
SELECT a = b, a == b, a != b, a <> b, a < b, a <= b, a > b, a >= b, a <=> b FROM t;
SELECT NOT f, !f, f AND a > 1, f OR a > 1, a IS NULL, a IS NOT NULL FROM t;
SELECT CAST(a AS STRING), CAST(a + 1 AS BIGINT), a::double, CAST(CAST(b AS BIGINT) AS STRING), TRY_CAST(s AS INT) FROM t;
SELECT `(a + 1)` FROM (SELECT a + 1 FROM t);
SELECT `count(1)`, `sum(a)` FROM (SELECT count(*), sum(a) FROM t);
SELECT X FROM (SELECT A AS x FROM t);
select a -- to the end of the line
  , /* inside */ b from t where a = 2;
SELECT /*+ REPARTITION(2) */ a FROM t;

-- Lateral column aliases
SELECT a + 1 AS x, x * 2 AS y, x + y AS z FROM t;
SELECT b AS a, a + 1 AS c FROM t;
SELECT 1 AS x, x + 1, X FROM t;
SELECT 2 AS x, x * x AS y;
SELECT a, sum(b) AS total, total + 1 AS more, total / count(*) AS each FROM t GROUP BY a;
SELECT a + 1 AS k, k * 2 AS twice, count(*) FROM t GROUP BY a + 1;
SELECT struct(a, b) AS p, p.b + 1 AS c FROM t;
SELECT a * 2 AS x, x + 1 AS y FROM t ORDER BY y;

-- Inline tables and ranges
VALUES (1, 'a'), (2, NULL);
VALUES 1, 2, NULL;
SELECT col2, col1 FROM VALUES (1, 'a'), (2, 'b');
SELECT * FROM (VALUES (1, 2), (3, 4)) AS v(x, y);
SELECT v.col1 FROM (VALUES (1), (2)) v;
SELECT * FROM VALUES (1, 1, 1Y, NULL, 1.5), (2L, 2.55, 2.5D, NULL, 100.25) v(a, b, c, d, e);
SELECT * FROM VALUES (1 + 1, upper('é')), (abs(-3), coalesce(NULL, 'x'));
SELECT * FROM VALUES (DATE '2020-01-01'), (TIMESTAMP '2020-01-01 10:00:00');
SELECT * FROM VALUES (1 AS x, 2 AS y), (3, 4);
SELECT w, z FROM t AS u(w, x, y, z);
SELECT * FROM (SELECT a, a + 1 FROM t) u(p, q);
SELECT * FROM range(3);
SELECT * FROM range(2, 5);
SELECT id * 2 FROM range(10, 0, -3);
SELECT r.n FROM range(0, 10, 4, 2) AS r(n);
SELECT r.id FROM RANGE(1 + 1) r;
SELECT * FROM range(5, 5);
SELECT * FROM range(9223372036854775805, 9223372036854775807);
SELECT 1 WHERE false;
SELECT 1 WHERE 1 = 1;
SELECT 1 FROM t;
SELECT * FROM ((SELECT a FROM t));
((SELECT 1));

-- DISTINCT
SELECT DISTINCT a FROM t;
SELECT DISTINCT * FROM t;
SELECT DISTINCT a + b, f FROM t;
SELECT DISTINCT a, a, 1, NULL FROM t;
SELECT DISTINCT x FROM d;
SELECT DISTINCT a FROM nothing;
SELECT DISTINCT count(*) FROM t GROUP BY a;
SELECT DISTINCT struct(a, b) FROM t;

-- Predicates
SELECT a FROM t WHERE f;
SELECT a FROM t WHERE NOT f;
SELECT a FROM t WHERE CAST(NULL AS BOOLEAN);
SELECT a, b FROM t WHERE NOT (a = 1 AND b = 10);
SELECT a, b FROM t WHERE a = 2 OR b = 20;
SELECT a FROM t WHERE a = a;
SELECT a, b FROM t WHERE a <> 1 AND b / (a - 1) > 1;
SELECT x, x = x, x > 1e308, x = 0, x <=> double('NaN'), x IN (0, double('NaN')), x BETWEEN 0 AND double('Infinity') FROM d;
SELECT p, q, p AND q, p OR q, NOT p, p = q, p <=> q, p < q FROM (VALUES true, false, NULL) AS l(p), (VALUES true, false, NULL) AS r(q);
SELECT f IS TRUE, f IS NOT TRUE, f IS FALSE, f IS NOT FALSE, f IS UNKNOWN, f IS NOT UNKNOWN FROM t;
SELECT a IS DISTINCT FROM b, a IS NOT DISTINCT FROM b, a IS DISTINCT FROM NULL, a + 9 IS NOT DISTINCT FROM b FROM t;
SELECT a IN (1), a IN (1, NULL), a NOT IN (1, 3), a NOT IN (1, NULL), a IN (NULL), NULL IN (a) FROM t;
SELECT 10 IN (a, b), a IN (b - 9, 2.0), a IN (1L, 2.5D), s IN ('ant', 'été', ''), a IN ('1', '3') FROM t;
SELECT a, a IN (1, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13) AS many, a NOT IN (3, 4, 5, 6, 7, 8, 9, 10, 11, 12, NULL, 1) AS none FROM t;
SELECT a, b, (a, b) IN ((1, 10), (2, 20)) AS hit, (a, b) NOT IN ((1, 10), (2, 30)) AS miss FROM t;
SELECT a, b, (a, b) = (1, 10) AS same, (a, b) < (2, 20) AS less, (a, b) <> (b, a) AS other FROM t;
SELECT a BETWEEN 1 AND 1, a NOT BETWEEN 2 AND 3, a BETWEEN 2 AND 1, a BETWEEN NULL AND 1, 15 BETWEEN a AND b FROM t;
SELECT s, s BETWEEN 'a' AND 'z' AS lower, a BETWEEN 0.5 AND 1.5D AS near FROM t;
SELECT s LIKE 'a%', s NOT LIKE '_t_', s LIKE '', s LIKE '%', s ILIKE 'b%', s LIKE s, s RLIKE '^.e' FROM t;
SELECT s LIKE ANY ('a%', '%e'), s LIKE ALL ('%t%', '_t_'), s LIKE SOME ('B%') FROM t;
SELECT s, s NOT LIKE ANY ('a%', '%t%') AS x, s NOT LIKE ALL ('a%', 'B%') AS y, s ILIKE ANY ('b%', 'É%') AS z FROM t;
SELECT s, s LIKE ANY ('a%', NULL) AS x, s LIKE ALL ('a%', NULL) AS y FROM t;
SELECT '50%' LIKE '50!%' ESCAPE '!', '500' LIKE '50!%' ESCAPE '!', 'a_b' LIKE 'a\_b';

-- CASE
SELECT CASE WHEN a = 1 THEN 'one' WHEN a = 2 THEN 'two' END, CASE WHEN f THEN a ELSE b END FROM t;
SELECT CASE a WHEN 1 THEN 'one' WHEN NULL THEN 'null' ELSE 'other' END FROM t;
SELECT CASE WHEN a = 1 THEN 1 WHEN a = 2 THEN 2.50 ELSE 3L END AS x, CASE WHEN f THEN NULL END AS y FROM t;
SELECT CASE WHEN a = 1 THEN 0 ELSE b / (a - 1) END AS safe FROM t;
SELECT CASE WHEN a > 0 THEN CASE b WHEN 10 THEN 'x' ELSE 'y' END ELSE CASE WHEN f THEN 'z' END END AS nested FROM t;
SELECT CASE WHEN a IS NULL THEN 0 WHEN a > 0 THEN a ELSE 1 / 0 END AS unreached FROM t;

-- Precedence
SELECT 1 + 2 * 3, (1 + 2) * 3, 10 - 3 - 2, 100 / 10 / 5, 7 % 4 * 2, 2 * 7 % 4, -2 * -3, 7 DIV 2 * 2, - (1) + 2;
SELECT true OR false AND false, NOT false AND false, NOT 1 = 2, NOT NULL IS NULL, NOT NOT true;
SELECT 1 + 1 IN (2), 1 + 1 BETWEEN 1 AND 1 + 1 AND false, NOT 1 IN (2), 1 + NULL IS NULL, NOT 1 BETWEEN 2 AND 3;
SELECT 1 = 1 = true, 1 < 2 IS TRUE, 1 = NULL IS NULL, 1 = 1 IN (true);
SELECT 1 | 2 & 4, 1 ^ 3 & 2, 1 | 1 ^ 1, 1 + 1 & 1, ~1 + 1, 3 & 1 = 1;
SELECT 'a' || 'b' = 'ab', 1 + 2 || 'x', 'x' || 2 * 3, 'a' || 'b' LIKE 'a_';
SELECT -a::string::int AS x, a + b::double AS y FROM t;
