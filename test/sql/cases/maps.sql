CREATE TEMP VIEW maps AS SELECT * FROM VALUES (1, map('a', 1, 'b', 2), 'a'), (2, map('é', NULL, '', 0), 'é'), (3, map(), 'a'), (4, NULL, 'a'), (5, map('A', 5), NULL) AS t(id, m, k);
CREATE TEMP VIEW pairs AS SELECT * FROM VALUES (1, array(1, 2), array('a', NULL)), (2, array(), array()), (3, NULL, array('x')), (4, array(4), NULL) AS t(id, ks, vs);

-- Making maps
SELECT map(), map(1, 'a'), map('b', 1, 'a', NULL), map(1, 1, 2L, 2.5), map('a', array(1)), map('a', map('b', 2));
SELECT map(id, k, -id, 'é'), map(array(id), m) FROM maps;
SELECT map(1.5, TRUE), map(DATE '2020-01-01', X'41'), map(named_struct('a', 1), 1), map(double('NaN'), 1), map(1, NULL);
SELECT map(1, 2, '3', '4');
SELECT map(1);
SELECT map(1, 2, 3);
SELECT map(1, 'a', 1, 'b');
SELECT map(double('NaN'), 1, double('NaN'), 2);
SELECT map(array(1), 1, array(1), 2);
SELECT map(k, id) FROM maps;
SELECT map(NULL, 1);
SELECT map(map(1, 2), 1);
SELECT map(1, 1, TRUE, 2);
SELECT map(1, 1, 2, array(2));
SELECT id, map_from_arrays(ks, vs), map_from_arrays(ks, ks) FROM pairs;
SELECT map_from_arrays(array(1, 2), array(1));
SELECT map_from_arrays(array(1, 1), array(1, 2));
SELECT map_from_arrays(array(1, NULL), array(1, 2));
SELECT id, map_from_entries(arrays_zip(ks, vs)) FROM pairs;
SELECT map_from_entries(array(struct(1, 'a'), struct(2, NULL))), map_from_entries(array(struct(1, 'a'), NULL));
SELECT map_from_entries(array(struct(1, 'a'), struct(1, 'b')));
SELECT map_from_entries(array(struct(1, 2, 3)));
SELECT map_from_entries(array(1));
SELECT id, map_concat(m, map('z', 9L)), map_concat(m), map_concat(map('y', 0), m, map()) FROM maps;
SELECT map_concat(), map_concat(map(1, 'a'), map(2.5, 'b'));
SELECT map_concat(m, map('a', 9)) FROM maps;
SELECT map_concat(map(1, 2), array(1));
SELECT s, str_to_map(s) FROM VALUES ('a:1,b:2'), ('a'), (''), (NULL), ('a:1:2,é:,:x'), ('a:1,'), (' a : 1 , b:2') AS t(s);
SELECT str_to_map('a=1;b=2', ';', '='), str_to_map('a:1|b:2', '[|]'), str_to_map('a = 1 &  b=2', '\\s*&\\s*', '\\s*=\\s*'), str_to_map('a:1', NULL), str_to_map('a:1;b:2', '(;)', '(:)');
SELECT str_to_map(s, d, '=') FROM VALUES ('a=1;b=2', ';'), ('a=1&b=2', '&') AS t(s, d);
SELECT str_to_map('a:1,a:2');

-- Reading them
SELECT id, m['a'], m[k], m['é'], m.a, m.A, m[NULL] FROM maps;
SELECT id, element_at(m, 'b'), element_at(m, k), try_element_at(m, 'z'), try_element_at(m, k) FROM maps;
SELECT map(1, 'a')[1L], map(1L, 'a')[1], map(1.5, 'a')[1.5], map(array(1), 'a')[array(1)], map(double('NaN'), 1)[double('NaN')], map(X'01', 1)[X'01'];
SELECT map(1, 'a')['1'];
SELECT map('1', 'a')[1];
SELECT map(1, 'a')[1.5];
SELECT map(1, 'a')[array(1)];
SELECT element_at(map(1, 'a'), 1L), element_at(map(1, 'a'), 1.5D), element_at(map(1L, 'a'), 1);
SELECT element_at(map(1, 'a'), '1');
SELECT map('a', map('b', array(1, 2)))['a']['b'][1], map('a', named_struct('x', 1))['a'].x, map('a', map('b', 2)).a.b;
SELECT id, map_keys(m), map_values(m), map_entries(m), size(m), cardinality(m) FROM maps;
SELECT map_entries(map(1, 'a'))[0].key, map_entries(map(1, 'a', 2, 'b')).value, map_keys(map());
SELECT map_keys(array(1));
SELECT id, map_contains_key(m, 'a'), map_contains_key(m, k), map_contains_key(m, 'é') FROM maps;
SELECT map_contains_key(map(1, 2), 1L), map_contains_key(map(1, 2), 1.5D);
SELECT map_contains_key(map(1, 2), '1');
SELECT map_contains_key(map(1, 2), NULL);

-- As values
SELECT id, coalesce(m, map('none', 0)), if(id = 1, m, NULL), m IS NULL, CAST(m AS STRING), CAST(m AS MAP<STRING, DOUBLE>) FROM maps;
SELECT m FROM maps UNION ALL SELECT map('z', 1.5);
SELECT id, m FROM maps ORDER BY id DESC LIMIT 4;
SELECT l.id, r.m FROM maps l LEFT JOIN maps r ON l.id = r.id + 1;
SELECT count(m), sum(m['a']) FROM maps;
SELECT m = m FROM maps;
SELECT m FROM maps ORDER BY m;
SELECT DISTINCT m FROM maps;
SELECT max(m) FROM maps;

SET spark.sql.ansi.enabled = false;
SELECT id, size(m), m['z'], element_at(m, 'z') FROM maps;
SELECT map(1, 2, 'a', 'b'), map(1, 'a')['1'];
