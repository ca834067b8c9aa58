CREATE TEMP VIEW l AS VALUES (1, 'a', 10), (2, 'b', 20), (2, 'c', NULL), (3, 'é', 30), (NULL, 'n', 40) AS v(k, s, x);
CREATE TEMP VIEW r AS VALUES (2, 'b', 15), (2, 'B', 25), (3, 'é', NULL), (4, 'z', 45), (NULL, 'n', 5) AS v(k, s, y);
CREATE TEMP VIEW m AS VALUES (1L, 100), (2L, 200), (4L, 400), (5L, NULL), (NULL, 0) AS v(k, z);
CREATE TEMP VIEW d AS VALUES (1, double('NaN')), (2, 0.0D), (3, -0.0D), (4, NULL), (5, 2.0D) AS v(id, v);
CREATE TEMP VIEW e AS SELECT k, y AS w FROM r WHERE y > 1000;

-- Equalities
SELECT * FROM l JOIN r ON l.k = r.k;
SELECT * FROM l INNER JOIN r ON r.k = l.k AND l.s = r.s;
SELECT * FROM l LEFT JOIN r ON l.k = r.k;
SELECT * FROM l RIGHT OUTER JOIN r ON l.k = r.k;
SELECT * FROM l FULL JOIN r ON l.k = r.k;
SELECT * FROM l LEFT SEMI JOIN r ON l.k = r.k;
SELECT * FROM l LEFT ANTI JOIN r ON l.k = r.k;
SELECT * FROM l SEMI JOIN r ON l.s = r.s;
SELECT * FROM l ANTI JOIN r ON l.s = r.s;
SELECT x, y FROM l CROSS JOIN r;
SELECT x, y FROM l CROSS JOIN r ON l.k = r.k;
SELECT count(*) FROM l JOIN r;
SELECT x, w FROM l LEFT JOIN e;
SELECT x, y FROM l JOIN r ON l.k + 1 = r.k;
SELECT x, y FROM l JOIN r ON upper(l.s) = upper(r.s);
SELECT x, y FROM l JOIN r ON (l.k, l.s) = (r.k, r.s);
SELECT l.k, m.k FROM l FULL OUTER JOIN m ON l.k = m.k;
SELECT l.k, v FROM l JOIN d ON l.k = d.v;
SELECT k, n FROM l JOIN VALUES (1.0), (2.5), (3.00) AS v(n) ON k = n;
SELECT k, n FROM l JOIN VALUES ('1'), ('02'), (NULL) AS v(n) ON k = n;
SELECT a.id, b.id, a.v, b.v FROM d a JOIN d b ON a.v = b.v;
SELECT a.id, b.id FROM d a FULL JOIN d b ON a.v <=> b.v;
SELECT /*+ BROADCAST(r) */ x, y FROM l JOIN r ON l.k = r.k;

-- Nulls that match
SELECT x, y FROM l JOIN r ON l.k <=> r.k;
SELECT x, y FROM l FULL JOIN r ON l.k IS NOT DISTINCT FROM r.k AND l.s = r.s;
SELECT x FROM l ANTI JOIN r ON l.k <=> r.k;
SELECT x, y FROM l LEFT JOIN r ON l.k = r.k OR (l.k IS NULL AND r.k IS NULL);

-- Other conditions
SELECT x, y FROM l JOIN r ON x < y;
SELECT x, y FROM l LEFT JOIN r ON x > y + 10;
SELECT x, y FROM l RIGHT JOIN r ON x BETWEEN y - 5 AND y;
SELECT x, y FROM l FULL JOIN r ON x > y + 20;
SELECT x FROM l SEMI JOIN r ON x > y + 10;
SELECT x FROM l ANTI JOIN r ON x > y + 10;
SELECT x, y FROM l LEFT JOIN r ON l.k = r.k AND x < y;
SELECT x, y FROM l RIGHT JOIN r ON l.k = r.k AND x < y;
SELECT x, y FROM l FULL JOIN r ON l.k = r.k AND x < y;
SELECT l.s FROM l SEMI JOIN r ON l.k = r.k AND l.s <> r.s;
SELECT l.s FROM l ANTI JOIN r ON l.k = r.k AND x < y;
SELECT x, y FROM l FULL JOIN r ON l.k = r.k OR l.s = r.s;
SELECT x, y FROM l FULL JOIN r ON false;
SELECT x, y FROM l LEFT JOIN r ON CAST(NULL AS BOOLEAN);
SELECT count(*) FROM l FULL JOIN r ON true;
SELECT x, y FROM l LEFT JOIN r ON l.k = 1;
SELECT x, y FROM l FULL JOIN r ON l.k = 2 AND r.k = 4;
SELECT x, y FROM l JOIN r ON l.k + r.k = 5;

-- Where a filter may go
SELECT x, y FROM l LEFT JOIN r ON l.k = r.k AND y > 20;
SELECT x, y FROM l LEFT JOIN r ON l.k = r.k WHERE y > 20;
SELECT x, y FROM l LEFT JOIN r ON l.k = r.k AND x > 20;
SELECT x, y FROM l LEFT JOIN r ON l.k = r.k WHERE r.k IS NULL;
SELECT x, y FROM l RIGHT JOIN r ON l.k = r.k WHERE coalesce(x, 0) < 25;
SELECT x, y FROM l FULL JOIN r ON l.k = r.k WHERE x > 10 OR y > 30;
SELECT x, y FROM l FULL JOIN r ON l.k = r.k WHERE NOT (x <=> 20);
SELECT x FROM l ANTI JOIN r ON l.k = r.k AND x > 20;
SELECT x, one, two FROM l LEFT JOIN (SELECT k, 1 AS one, coalesce(y, 2) AS two FROM r) q ON l.k = q.k;
SELECT x FROM l LEFT JOIN (SELECT k, 1 AS one FROM r) q ON l.k = q.k WHERE one IS NULL;

-- USING and NATURAL
SELECT * FROM l JOIN r USING (k);
SELECT * FROM l JOIN r USING (s, k);
SELECT * FROM l LEFT JOIN r USING (K);
SELECT * FROM l RIGHT JOIN r USING (k);
SELECT * FROM l FULL JOIN r USING (k);
SELECT * FROM l SEMI JOIN r USING (s);
SELECT * FROM l ANTI JOIN r USING (s, k);
SELECT k, l.k, r.k FROM l LEFT JOIN r USING (k);
SELECT k, l.k, r.k FROM l RIGHT JOIN r USING (k);
SELECT k, l.k, r.k FROM l FULL JOIN r USING (k);
SELECT l.*, r.* FROM l FULL JOIN r USING (k);
SELECT r.* FROM l JOIN r USING (k);
SELECT k FROM l FULL JOIN r USING (k) WHERE r.k IS NULL;
SELECT k, x FROM l FULL JOIN r USING (k) WHERE k > 2;
SELECT r.k, count(*) FROM l LEFT JOIN r USING (k) GROUP BY r.k;
SELECT x, y FROM l LEFT JOIN r USING (k) ORDER BY r.k DESC, x, y;
SELECT * FROM l JOIN m USING (k);
SELECT * FROM l RIGHT JOIN m USING (k);
SELECT * FROM l FULL JOIN m USING (k);
SELECT * FROM l FULL JOIN r USING (k) FULL JOIN m USING (k);
SELECT k, l.k, r.k, m.k FROM l LEFT JOIN r USING (k) LEFT JOIN m USING (k);
SELECT x, y, z FROM l LEFT JOIN r USING (k) JOIN m ON r.k = m.k;
SELECT q.k FROM (SELECT * FROM l FULL JOIN r USING (k)) q;
SELECT * FROM l NATURAL JOIN r;
SELECT * FROM l NATURAL LEFT JOIN r;
SELECT * FROM l NATURAL RIGHT OUTER JOIN r;
SELECT *, l.s, r.s FROM l NATURAL FULL JOIN r;
SELECT count(*) FROM l NATURAL JOIN d;
SELECT * FROM (SELECT s, k FROM l) NATURAL JOIN r;

-- Commas, chains and self joins
SELECT x, y FROM l, r WHERE l.k = r.k;
SELECT x, y, z FROM l, m, r WHERE l.k = r.k AND r.k = m.k AND y > 20;
SELECT x, y, z FROM l, r, m WHERE l.k = m.k AND y * 10 > z;
SELECT x, y FROM l, r WHERE (l.k = r.k AND x = 20) OR (l.k = r.k AND y IS NULL);
SELECT x, y, z FROM l, r LEFT JOIN m ON r.k = m.k WHERE l.s = r.s;
SELECT count(*), count(x) FROM l, r RIGHT JOIN m ON r.k = m.k;
SELECT x, y, z FROM l LEFT JOIN r ON l.k = r.k JOIN m ON r.k = m.k;
SELECT x, y, z FROM l LEFT JOIN (r JOIN m ON r.k = m.k) ON l.k = r.k;
SELECT x, y, z FROM (l FULL JOIN r ON l.k = r.k) FULL JOIN m ON m.k = r.k;
SELECT j.x, j.z FROM (l JOIN m USING (k)) AS j;
SELECT a.s, b.s FROM l a JOIN l b ON a.k = b.k AND a.s < b.s;
SELECT a.k, b.k, c.k FROM l a LEFT JOIN l b ON a.k + 1 = b.k LEFT JOIN l c ON b.k + 1 = c.k;
SELECT * FROM l JOIN l USING (k);
SELECT l.x, o.x FROM l, l o WHERE l.x = o.x + 10;
SELECT l.k, n, total FROM l JOIN (SELECT k, count(*) n, sum(y) total FROM r GROUP BY k) g ON l.k = g.k;
SELECT l.k, count(*), count(y), sum(x) FROM l LEFT JOIN r ON l.k = r.k GROUP BY l.k;
SELECT id, x FROM range(4) LEFT JOIN l ON id = k;

-- Empty sides
SELECT * FROM l JOIN e USING (k);
SELECT * FROM l LEFT JOIN e USING (k);
SELECT * FROM e FULL JOIN l USING (k);
SELECT * FROM e RIGHT JOIN l ON w < x;
SELECT * FROM l FULL JOIN e ON w < x;
SELECT * FROM l ANTI JOIN e ON true;
SELECT * FROM l SEMI JOIN e ON true;
SELECT count(*) FROM l, e;
SELECT * FROM e a FULL JOIN e b ON a.k = b.k;
SELECT x, n FROM l, (SELECT count(*) n FROM e);

-- LATERAL
SELECT x, twice FROM l, LATERAL (SELECT x * 2 AS twice);
SELECT * FROM l, LATERAL (SELECT y FROM r WHERE r.k = l.k) q;
SELECT x, y FROM l LEFT JOIN LATERAL (SELECT y FROM r WHERE r.k = l.k) q ON y > 20;
SELECT x, n, total FROM l JOIN LATERAL (SELECT count(*) n, sum(y) total FROM r WHERE r.k = l.k);
SELECT x, gap FROM l CROSS JOIN LATERAL (SELECT y - x AS gap FROM r WHERE y > x);
SELECT l.s, y FROM l, LATERAL (SELECT y FROM r WHERE r.k = l.k ORDER BY y DESC LIMIT 1);
SELECT x, p, q FROM l, LATERAL (SELECT x + 1 AS p), LATERAL (SELECT p + k AS q);
SELECT x, v FROM l, LATERAL (SELECT k AS v UNION ALL SELECT x);
