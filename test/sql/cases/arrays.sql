CREATE TEMP VIEW ints AS SELECT * FROM VALUES (1, array(3, 1, 2), array(2, 4), 1), (2, array(1, NULL, 1, 2), array(NULL, 1), 2), (3, array(), array(5), 1), (4, NULL, array(1), 3), (5, array(NULL), array(), NULL), (6, array(7, 7), NULL, 7) AS t(id, a, b, x);
CREATE TEMP VIEW words AS SELECT * FROM VALUES (1, array('b', 'a', 'B', ''), 'a'), (2, array('é', '😀', '\uFF21', 'z', NULL, 'é'), 'é'), (3, array(), 'a'), (4, NULL, NULL) AS t(id, a, x);
CREATE TEMP VIEW reals AS SELECT * FROM VALUES (1, array(1.5D, double('NaN'), double('Infinity'), double('NaN'), -2D), double('NaN')), (2, array(0D, NULL, double('-Infinity')), 0D) AS t(id, a, x);
CREATE TEMP VIEW nested AS SELECT * FROM VALUES (1, array(array(2, 1), array(), array(2), array(2, 1))), (2, array(array(1, NULL), NULL, array(1))), (3, array()), (4, NULL) AS t(id, a);

-- Making arrays
SELECT array(), array(1, 2), array(NULL), array(1, NULL), array('a', 'é'), array(array(1), array());
SELECT array(1, 2L), array(1, 2.5), array(1.5, 10.25), array(1, 2D), array(1F, 2.5), array(1Y, 2S), array(1, 2F);
SELECT array(DATE '2020-01-01', TIMESTAMP '2020-01-02 03:04:05'), array(TRUE, NULL), array(X'41', X'42'), array(INTERVAL 1 DAY);
SELECT array(1, '2'), array('1.5', 2.5), array('2020-01-01', DATE '2020-01-02');
SELECT array(1, 'a');
SELECT array(1, TRUE);
SELECT array(1, array(1));
SELECT array(array(1), array(2.5)), array(named_struct('a', 1), named_struct('a', 2L)), array(map(1, 2), map(1L, 2.5));
SELECT array(id, x, id * 2), array(a, b) FROM ints;
SELECT array(9223372036854775807L, -9223372036854775808L), array(12345678901234567890123456789.123456789BD, 1);
SELECT array_repeat(x, id - 2), array_repeat('é', x), array_repeat(a, 2), array_repeat(NULL, 2) FROM ints;
SELECT array_repeat(1, '2');
SELECT array_repeat(1, 2L);

-- Sizes
SELECT id, size(a), cardinality(b), array_size(a) FROM ints;
SELECT size(array(array())), size(map(1, 2)), cardinality(map()), array_size(NULL);
SELECT size('abc');
SELECT size(NULL);
SELECT array_size(map(1, 2));
SELECT size(array(1), 2);

-- Elements
SELECT id, a[0], a[id - 1], a[NULL] FROM ints WHERE id IN (1, 2, 4);
SELECT array(1, 2)[1L], array('é', 'b')[0], array(array(1, 2))[0][1], array(1, 2)[1Y];
SELECT a[3] FROM ints;
SELECT array(1)[-1];
SELECT array(1, 2)['1'];
SELECT array(1, 2)[1.0];
SELECT id[0] FROM ints;
SELECT id, get(a, 0), get(a, x), get(a, -1), get(a, 9) FROM ints;
SELECT get(map(1, 2), 1);
SELECT id, element_at(a, 1), element_at(a, -1), element_at(a, x) FROM ints WHERE id <> 3 AND id <> 6;
SELECT element_at(a, 4) FROM ints;
SELECT element_at(array(1), -2);
SELECT element_at(array(1), 0);
SELECT element_at(array(1, 2), 2L);
SELECT element_at(array(1, 2), '2');
SELECT element_at(array(1, 2), 2Y);
SELECT element_at(array(1, 2), NULL);
SELECT element_at('abc', 1);
SELECT id, try_element_at(a, 1), try_element_at(a, -3), try_element_at(a, x) FROM ints;
SELECT try_element_at(array(1), 0);
SELECT id, a[0], element_at(a, -1), get(a, 1) FROM words WHERE id <> 3;
SELECT id, slice(a, 1, 2), slice(a, -2, 5), slice(a, 2, 0), slice(a, 9, 1), slice(a, -4, 2), slice(a, x, x) FROM ints;
SELECT slice(array(1), 0, 1);
SELECT slice(array(1), 1, -1);
SELECT slice(array(1, 2), 1L, '1');
SELECT array_insert(array(1), 1L, 2);
SELECT get(array(1), 0L);
SELECT get(array(1), '0');
SELECT array_repeat(1, NULL);
SELECT array_join(array(1.5D, 2D), '-'), array_join(array(TRUE), '-');

-- Searching
SELECT id, array_contains(a, 1), array_contains(a, x), array_contains(a, 9), array_contains(a, 1.0), array_contains(a, 2L) FROM ints;
SELECT id, array_contains(a, x), array_contains(a, 'A'), array_position(a, x), array_remove(a, x) FROM words;
SELECT id, array_contains(a, x), array_position(a, x), array_remove(a, x), array_contains(a, -0D) FROM reals;
SELECT id, array_contains(a, array(2)), array_position(a, array(1)), array_remove(a, array(2, 1)) FROM nested;
SELECT array_contains(array(1), NULL);
SELECT array_contains(array(1), '1');
SELECT array_contains(array('1'), 1);
SELECT array_contains(array(map(1, 2)), map(1, 2));
SELECT array_contains(array(), 1), array_contains(array(X'01'), X'01'), array_contains(array(9007199254740993L), 9007199254740992L);
SELECT id, array_position(a, 2), array_position(a, x), array_position(a, 2.5D) FROM ints;
SELECT array_position(array(1), NULL);
SELECT id, arrays_overlap(a, b), arrays_overlap(b, a), arrays_overlap(a, array(9L)), arrays_overlap(a, array()) FROM ints;
SELECT arrays_overlap(array(1), array('1'));
SELECT id, array_max(a), array_min(a) FROM ints;
SELECT id, array_max(a), array_min(a) FROM words;
SELECT id, array_max(a), array_min(a) FROM reals;
SELECT id, array_max(a), array_min(a) FROM nested;
SELECT array_max(array(map(1, 2)));

-- As sets
SELECT id, array_distinct(a), array_union(a, b), array_intersect(a, b), array_except(a, b) FROM ints;
SELECT id, array_distinct(a), array_union(a, array(x, 'q')), array_intersect(a, array(NULL, x)), array_except(a, array(x)) FROM words;
SELECT id, array_distinct(a), array_union(a, array(x)), array_intersect(a, array(x)), array_except(a, array(x)) FROM reals;
SELECT id, array_distinct(a), array_union(a, array(array(2))), array_intersect(a, array(array(2, 1), NULL)), array_except(a, array(array(1))) FROM nested;
SELECT array_union(array(1), array(1.0, 2.5));
SELECT array_except(array(1L, 2L), array(2)), array_intersect(array(), array()), array_distinct(array(X'01', X'01', X'02'));
SELECT array_distinct(array(9007199254740993L, 9007199254740992L, 9007199254740993L)), array_distinct(array(named_struct('a', 1), named_struct('a', 1)));
SELECT array_union(array(1), array('a'));
SELECT array_union(array(1), 1);
SELECT array_distinct(array(map(1, 2)));
SELECT array_distinct(array(0D, -0D)), array_union(array(0D), array(-0D)), array_remove(array(0D, -0D), 0D);

-- Editing
SELECT id, array_remove(a, 1), array_remove(a, x), array_compact(a), array_remove(a, 1.0D) FROM ints;
SELECT id, array_append(a, x), array_prepend(a, x), array_append(a, NULL), array_append(a, 2.5D), array_prepend(a, 1L) FROM ints;
SELECT array_append(array(), 'a'), array_prepend(array(array(1)), array(2)), array_append(array(map(1, 2)), map(3, 4));
SELECT array_append(array(1), 'a');
SELECT array_append(array(1), 2.5);
SELECT array_append(array(1.5), 2.25);
SELECT id, array_insert(a, 1, 9), array_insert(a, 3, x), array_insert(a, 6, 9), array_insert(a, x, 9L) FROM ints;
SELECT id, array_insert(a, -1, 9), array_insert(a, -2, NULL), array_insert(a, -4, 9), array_insert(a, -6, 9) FROM ints;
SELECT array_insert(array(1), 0, 1);
SELECT array_insert(array(1), 1, 'a');
SELECT id, flatten(a), flatten(array(a, a)) FROM nested;
SELECT flatten(array(1));
SELECT id, arrays_zip(a, b), arrays_zip(a, array('x')), arrays_zip(b) FROM ints;
SELECT arrays_zip(), arrays_zip(array(1), array(2, 3))[1];
SELECT arrays_zip(s.p, s.q) FROM VALUES (named_struct('p', array(1), 'q', array('a'))) AS t(s);
SELECT arrays_zip(array(1), 2);
SELECT id, array_join(a, ', '), array_join(a, '', '∅'), array_join(a, x), array_join(a, '-', x) FROM words;
SELECT id, array_join(a, '+') FROM ints;
SELECT array_join(array(NULL, 'a', NULL), '-'), array_join(array(), '-'), array_join(array('a'), NULL);
SELECT array_join(array(1.5D, 2D), 0);

-- Sorting
SELECT id, sort_array(a), sort_array(a, FALSE), array_sort(a) FROM ints;
SELECT id, sort_array(a), sort_array(a, FALSE), array_sort(a) AS s FROM words;
SELECT id, sort_array(a), sort_array(a, FALSE), array_sort(a) AS s FROM reals;
SELECT id, sort_array(a), sort_array(a, FALSE), array_sort(a) AS s FROM nested;
SELECT sort_array(array(named_struct('a', 2, 'b', 'x'), named_struct('a', 1, 'b', 'y'), named_struct('a', 1, 'b', NULL))), sort_array(array(TRUE, FALSE)), sort_array(array(10.5, 9.75));
SELECT sort_array(a, id > 1) FROM ints;
SELECT sort_array(array(map(1, 2)));
SELECT array_sort(array(map(1, 2)));

-- Sequences
SELECT sequence(1, 5), sequence(5, 1), sequence(1, 10, 4), sequence(3, 3), sequence(3, 3, 0), sequence(0, -5, -2), sequence(1Y, 3Y), sequence(1, 3L);
SELECT id, sequence(id, x), sequence(1, id, x) FROM ints;
SELECT sequence(9223372036854775805L, 9223372036854775807L), sequence(2147483640, 2147483647, 5), sequence(-128Y, 127Y, 100Y);
SELECT sequence(1, 5, -1);
SELECT sequence(1, 5, 0);
SELECT sequence(1, 9223372036854775807L);
SELECT sequence(1.5, 3);
SELECT sequence(1, '3');
SELECT sequence(1, NULL), sequence(1, 2, NULL);
SELECT sequence(1, 3, INTERVAL 1 DAY);
SELECT sequence(DATE '2020-02-27', DATE '2020-03-01'), sequence(DATE '2020-03-01', DATE '2020-02-28'), sequence(DATE '2020-01-01', DATE '2020-01-20', INTERVAL 7 DAYS);
SELECT sequence(DATE '2020-01-31', DATE '2020-05-30', INTERVAL 1 MONTH), sequence(DATE '2024-02-29', DATE '2020-01-01', INTERVAL -2 YEARS);
SELECT sequence(DATE '2020-01-01', DATE '2020-01-05', INTERVAL 36 HOURS);
SELECT sequence(DATE '2020-01-01', DATE '2020-01-02', INTERVAL 12 HOURS);
SELECT sequence(DATE '2020-01-01', DATE '2020-01-02', INTERVAL '1 12' DAY TO HOUR);
SELECT sequence(DATE '2020-01-01', DATE '2020-01-03', 1);
SELECT sequence(DATE '2020-01-01', DATE '2020-03-03', INTERVAL -1 MONTH);
SELECT sequence(DATE '2020-01-01', TIMESTAMP '2020-01-02 12:00:00');
SELECT sequence(TIMESTAMP '2020-01-01 00:00:00', TIMESTAMP '2020-01-01 00:00:01', INTERVAL 0.4 SECONDS), sequence(TIMESTAMP_NTZ '2020-01-31 10:00:00', TIMESTAMP_NTZ '2020-03-31 09:00:00', INTERVAL 1 MONTH);
SET spark.sql.session.timeZone = America/New_York;
SELECT sequence(TIMESTAMP '2020-03-08 00:00:00', TIMESTAMP '2020-03-08 04:00:00', INTERVAL 1 HOUR), sequence(TIMESTAMP '2020-11-01 00:00:00', TIMESTAMP '2020-11-01 02:00:00', INTERVAL 1 HOUR);
SELECT sequence(TIMESTAMP '2020-03-07 02:30:00', TIMESTAMP '2020-03-09 12:00:00'), sequence(TIMESTAMP '2020-10-31 12:00:00', TIMESTAMP '2020-11-02 12:00:00', INTERVAL 1 DAY);
SELECT sequence(TIMESTAMP '2020-03-07 12:00:00', TIMESTAMP '2020-03-09 12:00:00', INTERVAL 12 HOURS), sequence(TIMESTAMP '2020-03-06 12:00:00', TIMESTAMP '2020-03-11 12:00:00', INTERVAL 36 HOURS);
SELECT sequence(TIMESTAMP '2020-02-08 02:30:00', TIMESTAMP '2020-04-09 00:00:00', INTERVAL 1 MONTH), sequence(TIMESTAMP_NTZ '2020-03-08 01:00:00', TIMESTAMP_NTZ '2020-03-08 03:00:00', INTERVAL 1 HOUR);
SELECT sequence(DATE '2020-03-07', DATE '2020-03-10'), sequence(DATE '2020-11-02', DATE '2020-10-31', INTERVAL -1 DAY);
SET spark.sql.session.timeZone = UTC;

-- As values
SELECT id, a = b, a < b, a >= b, a <=> b, a = array(1, NULL, 1, 2), a IN (array(7, 7), array()) FROM ints;
SELECT array(1, 2) < array(1.5);
SELECT array(1) = array(1L), array(double('NaN')) = array(double('NaN')), array(0D) = array(-0D), array('😀') > array('\uFF21');
SELECT array(1) = 1;
SELECT id, a FROM ints ORDER BY a;
SELECT id, a FROM nested ORDER BY a DESC;
SELECT a, count(*) FROM (SELECT a FROM ints UNION ALL SELECT b FROM ints UNION ALL SELECT a FROM ints) GROUP BY a;
SELECT DISTINCT a FROM VALUES (array(0D)), (array(-0D + 0D)), (array(double('NaN'))), (array(double('NaN'))), (array(NULL)), (NULL), (array()) AS t(a);
SELECT DISTINCT a FROM VALUES (array('a,b')), (array('a', 'b')), (array('null')), (array(NULL)), (array('a', 'b')) AS t(a);
SELECT l.id, r.id FROM ints l JOIN ints r ON l.a = r.b;
SELECT l.id, r.id FROM ints l LEFT JOIN ints r ON l.a <=> r.b;
SELECT a FROM ints INTERSECT SELECT b FROM ints;
SELECT a FROM ints UNION SELECT array(7L, 7L);
SELECT min(a), max(a), count(a), count(DISTINCT b) FROM ints;
SELECT id, coalesce(a, b), if(id > 2, a, array(1.5)), CASE WHEN x = 1 THEN b END, nullif(a, array(7, 7)), greatest(a, b) FROM ints;
SELECT id, CAST(a AS ARRAY<STRING>), CAST(a AS ARRAY<DOUBLE>), CAST(a AS STRING) FROM ints;
SELECT CAST(array('1', 'x') AS ARRAY<INT>);
SELECT size(a), a[0] FROM ints WHERE id > 9;

SET spark.sql.ansi.enabled = false;
SELECT id, size(a), cardinality(a), array_size(a), size(NULL) FROM ints;
SELECT id, a[2], a[-1], a[x], element_at(a, 4), element_at(a, -3) FROM ints;
SELECT element_at(array(1), 0);
SELECT array(1, 'a'), array(1.5, '2'), array(1, 2F), array(DATE '2020-01-01', 'x');
SELECT array_contains(array(1), '1');
SELECT array_union(array(1), array('a'));
SELECT element_at(array(1, 2), '2');
