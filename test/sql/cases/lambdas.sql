CREATE TEMP VIEW ints AS SELECT * FROM VALUES (1, array(3, 1, 2), array('a', 'é')), (2, array(1, NULL, 4), array(NULL, 'b', 'c', 'd')), (3, array(), array('z')), (4, NULL, array()), (5, array(NULL), NULL) AS t(id, a, w);
CREATE TEMP VIEW maps AS SELECT * FROM VALUES (1, map('a', 1, 'b', 2)), (2, map('é', NULL, 'c', 3)), (3, map()), (4, NULL) AS t(id, m);

SELECT transform(array(1, 2), x -> x + 1), filter(array(1, 2), (x, i) -> i > 0), exists(array(1), x -> x = 1), forall(array(1), x -> x = 1);
SELECT aggregate(array(1, 2), 0, (s, x) -> s + x), reduce(array(1, 2), 0, (s, x) -> s + x, s -> -s), zip_with(array(1), array(2), (x, y) -> x), array_sort(array(2, 1), (l, r) -> l - r);
SELECT id, transform(a, x -> x * 2) AS twice, transform(a, (x, i) -> x + i) AS shifted, transform(a, x -> x + id) AS outer_column, transform(a, x -> NULL) AS nulls FROM ints;
SELECT id, transform(a, x -> x / 2) AS half, transform(a, x -> x * 1.5) AS exact, transform(a, x -> CAST(x AS STRING)) AS text, transform(a, x -> x IS NULL) AS missing FROM ints;
SELECT id, transform(w, x -> coalesce(x, '∅')) AS filled, transform(w, (x, i) -> struct(i, x)) AS numbered, transform(w, x -> array(x, x)) AS doubled FROM ints;
SELECT id, transform(a, x -> transform(a, y -> x * y)) AS products, transform(a, x -> transform(w, x -> x)) AS shadowed, transform(a, id -> id) AS hides_column FROM ints;
SELECT id, transform(w, x -> filter(w, y -> y > x)) AS later, transform(a, X -> x + 1) AS any_case FROM ints;
SELECT transform(array(named_struct('a', 1, 'b', 'x'), NULL), s -> s.b) AS fields, transform(array(map('k', 1)), m -> m['k']) AS items, transform(array(array(1, 2)), a -> a[1]) AS elements;
SELECT transform(array(9223372036854775806L), x -> x + 1) AS big, transform(array(X'41'), x -> x) AS bytes, transform(array(DATE '2020-01-01'), d -> CAST(d AS TIMESTAMP)) AS times;
SELECT transform(array(2147483647), x -> x + 1) AS t;
SELECT transform(a, x -> 1 / (x - 1)) AS t FROM ints;
SELECT id, transform(a, x -> if(x = 1, NULL, 1 / (x - 1))) AS t FROM ints;
SELECT transform(array(1), (x, i, j) -> x) AS t;
SELECT transform(array(1), (x, x) -> x) AS t;
SELECT transform(array(1), x -> y) AS t;
SELECT transform(1, x -> x) AS t;
SELECT transform(map(1, 2), x -> x) AS t;
SELECT transform(array(1)) AS t;
SELECT transform(array(1, 2), 7) AS t;
SELECT size(x -> x) AS t;

SELECT id, filter(a, x -> x > 1) AS large, filter(a, (x, i) -> i % 2 = 0) AS even_places, filter(a, x -> x IS NULL) AS nulls, filter(w, x -> x < 'c') AS early FROM ints;
SELECT filter(array(1), x -> x) AS t;
SELECT filter(array(1), x -> NULL) AS t;
SELECT id, exists(a, x -> x > 3) AS above, exists(a, x -> x = 1) AS one, exists(a, x -> x > 9) AS never, exists(a, x -> x IS NULL) AS missing FROM ints;
SELECT id, forall(a, x -> x > 0) AS positive, forall(a, x -> x > 1) AS above, forall(a, x -> x IS NOT NULL) AS complete FROM ints;
SELECT exists(array(1, 0), x -> 1 / x = 1) AS stops, forall(array(1, 0), x -> 1 / x = 2) AS stops_too;
SELECT exists(array(1), (x, i) -> TRUE) AS t;
SELECT id FROM ints WHERE exists(a, x -> x = id + 2);

SELECT id, aggregate(a, 0, (s, x) -> s + x) AS total, aggregate(a, 0L, (s, x) -> s + coalesce(x, 0), s -> s / 2) AS half, reduce(a, id, (s, x) -> greatest(s, x)) AS most FROM ints;
SELECT id, aggregate(a, named_struct('n', 0, 'sum', 0D), (s, x) -> named_struct('n', s.n + 1, 'sum', s.sum + x), s -> try_divide(s.sum, s.n)) AS mean FROM ints;
SELECT id, aggregate(w, '', (s, x) -> concat(s, coalesce(x, '?'))) AS joined, aggregate(a, CAST(array() AS ARRAY<INT>), (s, x) -> array_prepend(s, x)) AS reversed FROM ints;
SELECT id, aggregate(a, CAST(NULL AS INT), (s, x) -> coalesce(s, x)) AS first_value, aggregate(a, CAST(NULL AS INT), (s, x) -> x, s -> s IS NULL) AS ends_in_null FROM ints;
SELECT aggregate(array(1.5D), 0, (s, x) -> s + x) AS t;
SELECT aggregate(array(1.5), 0.0, (s, x) -> s + x) AS t;
SELECT aggregate(array(1), 0L, (s, x) -> x) AS t;
SELECT aggregate(array(1), 0, s -> s) AS t;
SELECT aggregate(array(2147483647, 1), 0, (s, x) -> s + x) AS t;

SELECT id, zip_with(a, w, (x, y) -> struct(x, y)) AS pairs, zip_with(a, a, (x, y) -> x * y + id) AS squares, zip_with(w, a, (x, y) -> coalesce(x, 'none')) AS padded FROM ints;
SELECT zip_with(array(1), array(2), x -> x) AS t;
SELECT id, array_sort(array_compact(a), (l, r) -> r - l) AS descending, array_sort(w, (l, r) -> CASE WHEN l IS NULL THEN -1 WHEN r IS NULL THEN 1 WHEN l < r THEN 1 WHEN l > r THEN -1 ELSE 0 END) AS words FROM ints;
SELECT array_sort(array(21, 12, 11, 22), (l, r) -> l % 10 - r % 10) AS stable, array_sort(array(map('a', 2), map('a', 1)), (l, r) -> l.a - r.a) AS maps;
-- differs, A comparator of `array_sort` that gives null: INVALID_ARGUMENT
SELECT array_sort(a, (l, r) -> l - r) AS t FROM ints;
SELECT array_sort(array(1, 2), (l, r) -> l < r) AS t;
SELECT array_sort(array(1L, 2L), (l, r) -> l - r) AS t;

SELECT id, map_filter(m, (k, v) -> v > 1) AS large, map_filter(m, (k, v) -> k > 'b' OR id = 1) AS late FROM maps;
SELECT id, transform_values(m, (k, v) -> v * 1.5) AS scaled, transform_values(m, (k, v) -> k) AS named, transform_keys(m, (k, v) -> array(k)) AS wrapped FROM maps;
SELECT transform_keys(m, (k, v) -> 1) AS t FROM maps;
SELECT transform_keys(m, (k, v) -> v) AS t FROM maps;
SELECT transform_keys(m, (k, v) -> m) AS t FROM maps;
SELECT map_filter(m, k -> TRUE) AS t FROM maps;
SELECT id, map_zip_with(m, map('b', 10L, 'z', 20L), (k, x, y) -> coalesce(x, 0) + coalesce(y, 0)) AS summed, map_zip_with(m, m, (k, x, y) -> k) AS named FROM maps;
SELECT map_zip_with(map(1, 'a'), map(1L, 'b', 2L, 'c'), (k, x, y) -> struct(k, x, y)) AS t;

SELECT transform(a, x -> x % 2) AS parity, count(*) FROM ints GROUP BY transform(a, x -> x % 2);
SELECT transform(array(1, 2), x -> x + sum(id)) AS t FROM ints;
SELECT sum(aggregate(array_compact(a), 0, (s, x) -> s + x)) AS t FROM ints;
SELECT transform(t, x -> x + n) AS u FROM (SELECT transform(a, x -> x * id) AS t, size(filter(a, x -> x > 1)) AS n FROM ints) WHERE n > 0;

SET spark.sql.ansi.enabled = false;
SELECT transform(array(2147483647), x -> x + 1) AS wraps, transform(array(0, 2), x -> 1 / x) AS by_zero, transform(array('1', 'x'), x -> CAST(x AS INT)) AS casts;
