CREATE TEMP VIEW people AS SELECT * FROM VALUES (1, named_struct('name', 'Zoë', 'age', 30)), (2, named_struct('name', NULL, 'age', 30)), (3, NULL), (4, named_struct('name', 'Zoë', 'age', 30)), (5, named_struct('name', NULL, 'age', NULL)), (6, named_struct('name', 'Al', 'age', 7)) AS t(id, p);
CREATE TEMP VIEW orders AS SELECT * FROM VALUES (1, array(named_struct('sku', 'a', 'size', named_struct('w', 1.5)), NULL, named_struct('sku', NULL, 'size', NULL))), (2, array()), (3, NULL) AS t(id, items);

-- Making structs
SELECT struct(1, 'a'), named_struct('a', 1, 'b', NULL), struct(), struct(1 AS x, 2), (1, 'a');
SELECT struct(id, p), struct(id + 1, p.name), struct(id AS n, p.age AS years), named_struct('é', id) FROM people;
SELECT struct(*) FROM people;
SELECT struct(p.*) AS s FROM people;
SELECT struct(array(1), map('a', struct(2))), named_struct('a', 1, 'a', 2);
SELECT named_struct('a');
SELECT named_struct('a', 1, 'b');
SELECT named_struct(1, 2);
SELECT named_struct(NULL, 2);
SELECT named_struct(p.name, 2) FROM people;

-- Fields
SELECT id, p.name, p.AGE, people.p.name, p['age'], p.age + 1, p IS NULL FROM people;
SELECT p.* FROM people;
SELECT named_struct('a', named_struct('b', 1)).a.b, struct(1, 2).col2, named_struct('a b', 1).`a b`;
SELECT p.nmae FROM people;
SELECT id.name FROM people;
SELECT p[0] FROM people;
SELECT named_struct('a', 1, 'A', 2).a;
SELECT id FROM people WHERE p.age > 10 AND p.name IS NOT NULL;
SELECT id, items.sku, items.size, items.size.w, items['sku'] FROM orders;
SELECT id, get(items, 0).sku, try_element_at(items, 1).size.w, items.sku[0] FROM orders WHERE id <> 2;
SELECT items.missing FROM orders;
SELECT id, coalesce(p, named_struct('name', '?', 'age', 0)).name, if(id > 2, p, NULL).age FROM people;

-- As keys
SELECT p, count(*) FROM people GROUP BY p;
SELECT p.name, sum(p.age) FROM people GROUP BY p.name;
SELECT p.age, count(*) FROM people GROUP BY p;
SELECT p.age FROM people GROUP BY p.name;
SELECT DISTINCT p FROM people;
SELECT DISTINCT s FROM (SELECT struct(double('NaN'), n, X'01') AS s FROM VALUES (9007199254740993L), (9007199254740993L), (9007199254740992L) AS t(n));
SELECT struct(id % 2, array(p.age)) AS k, count(*) FROM people GROUP BY 1;
SELECT id, p FROM people ORDER BY p, id;
SELECT id FROM people ORDER BY p DESC NULLS FIRST, id DESC;
SELECT id FROM people ORDER BY p.age DESC, id;
SELECT id, items FROM orders ORDER BY items DESC;
SELECT l.id, r.id FROM people l JOIN people r ON l.p = r.p;
SELECT l.id, r.id FROM people l FULL JOIN people r ON l.p = r.p AND l.id < r.id;
SELECT p FROM people EXCEPT SELECT p FROM people WHERE id < 3;
SELECT min(p), max(p), count(DISTINCT p), max(struct(p.age, id)).id FROM people;
SELECT id, row_number() OVER (PARTITION BY p ORDER BY id) AS n FROM people;

-- Comparisons and casts
SELECT id, p = named_struct('name', 'Zoë', 'age', 30), p < named_struct('name', 'B', 'age', 0), p <=> NULL FROM people;
SELECT struct(1, 2) = struct(1, 2), (1, 2) < (1, 3), (1, NULL) = (1, NULL), named_struct('a', 1) = named_struct('b', 1), struct(1) = struct(1L);
SELECT id FROM people WHERE (p.name, p.age) IN (('Al', 7), ('Zoë', 31));
SELECT struct(1) = struct(1, 2);
SELECT struct(map(1, 2)) = struct(map(1, 2));
SELECT id, CAST(p AS STRUCT<n: STRING, a: DOUBLE>), CAST(p AS STRING) FROM people;
SELECT CAST(struct(1) AS STRUCT<a: INT, b: INT>);
SELECT p FROM people UNION ALL SELECT named_struct('name', 'Bo', 'age', 1.5);
