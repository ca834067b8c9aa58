CREATE TEMP VIEW emp AS VALUES (1, 'Ann', 10, 100), (2, 'Bob', 10, 200), (3, 'Zoë', 20, 200), (4, 'Dan', 20, NULL), (5, NULL, NULL, 50), (6, 'Ann', 40, 100) AS v(id, name, dept, pay);
CREATE TEMP VIEW dept AS VALUES (10, 'sales', 250), (20, 'legal', 150), (30, 'art', NULL), (NULL, 'spare', 75) AS v(no, title, budget);
CREATE TEMP VIEW nobody AS SELECT * FROM emp WHERE id < 0;
CREATE TEMP VIEW pairs AS VALUES (1, 1), (1, 2), (1, NULL), (2, 1), (NULL, 1), (NULL, 2), (NULL, NULL) AS v(a, b);

-- Scalar
SELECT (SELECT 1), (SELECT max(pay) FROM emp), (SELECT min(pay) FROM emp) + 1;
SELECT (SELECT pay FROM nobody) AS none, (SELECT count(*) FROM nobody) AS zero, (SELECT NULL) AS nothing;
SELECT id, pay - (SELECT avg(pay) FROM emp) AS gap FROM emp;
SELECT id FROM emp WHERE pay = (SELECT max(pay) FROM emp);
SELECT id FROM emp WHERE pay > (SELECT pay FROM nobody);
SELECT id FROM emp WHERE pay BETWEEN (SELECT min(budget) FROM dept) AND (SELECT budget FROM dept WHERE no = 20);
SELECT (SELECT name FROM emp ORDER BY id DESC LIMIT 1 OFFSET 2) AS third;
SELECT (SELECT (SELECT max(id) FROM emp) + min(no) FROM dept) AS nested;
SELECT (SELECT 1 UNION SELECT 1) AS one, ((SELECT 2)) AS two, ((SELECT 1) + 2) AS three;
SELECT (SELECT struct(id, name) FROM emp WHERE id = 3).name AS name;
SELECT dept, sum(pay) / (SELECT sum(pay) FROM emp) AS share FROM emp GROUP BY dept;
SELECT sum(pay - (SELECT min(pay) FROM emp)) AS above FROM emp;
SELECT count(*) AS n, (SELECT count(*) FROM dept) AS m FROM nobody;
SELECT dept FROM emp GROUP BY dept HAVING sum(pay) > (SELECT avg(budget) FROM dept);
SELECT pay > (SELECT avg(pay) FROM emp) AS rich, count(*) FROM emp GROUP BY 1;
SELECT id FROM emp ORDER BY abs(pay - (SELECT avg(pay) FROM emp)), id;
SELECT id, title FROM emp LEFT JOIN dept ON dept = no AND budget > (SELECT min(pay) * 4 FROM emp);
SELECT id, title FROM emp FULL JOIN dept ON dept = no AND pay = (SELECT max(pay) FROM emp);
SELECT (SELECT id FROM emp) AS several;
SELECT id FROM emp WHERE pay = (SELECT pay FROM emp WHERE dept = 10);

-- Scalar, correlated
SELECT title, (SELECT max(pay) FROM emp WHERE dept = no) FROM dept;
SELECT title, (SELECT count(*) FROM emp WHERE dept = no) AS n FROM dept;
SELECT title, (SELECT count(pay) + 1 FROM emp WHERE dept = no) AS n, (SELECT coalesce(sum(pay), -1) FROM emp WHERE dept = no) AS total FROM dept;
SELECT title, (SELECT CASE WHEN count(*) = 0 THEN 'empty' END FROM emp WHERE dept = no) AS state FROM dept;
SELECT title, (SELECT max(pay) IS NULL FROM emp WHERE dept = no) AS unpaid FROM dept;
SELECT title FROM dept WHERE (SELECT count(*) FROM emp WHERE dept = no) = 0;
SELECT title, (SELECT count(*) FROM emp WHERE dept = no GROUP BY dept) AS n FROM dept;
SELECT title, (SELECT count(*) FROM emp WHERE dept = no HAVING count(*) < 2) AS n FROM dept;
SELECT title, (SELECT count(*) FROM emp WHERE dept = no HAVING count(*) > 1) AS n FROM dept;
SELECT title, (SELECT n + 1 FROM (SELECT count(*) AS n FROM emp WHERE dept = no)) AS n FROM dept;
SELECT title, (SELECT count(*) FROM nobody WHERE dept = no) AS n FROM dept;
SELECT title, (SELECT count(DISTINCT pay) FROM emp WHERE dept <=> no) AS n FROM dept;
SELECT id FROM emp e WHERE pay >= (SELECT avg(pay) FROM emp WHERE dept = e.dept);
SELECT id, (SELECT count(*) FROM emp i WHERE i.pay > o.pay) AS above FROM emp o;
SELECT id, (SELECT sum(pay) FROM emp i WHERE i.dept = o.dept AND i.id <= o.id) AS running FROM emp o;
SELECT id, (SELECT count(*) FROM emp i WHERE i.dept = o.dept OR i.name = o.name) AS near FROM emp o;
SELECT id, (SELECT count(*) FROM dept WHERE pay IS NULL) AS n FROM emp;
SELECT id, (SELECT min(title) FROM dept WHERE no + 10 = dept * 2) AS title FROM emp;
SELECT id, (SELECT title FROM dept WHERE no = dept) AS title FROM emp;
SELECT id, (SELECT coalesce(budget, 0) FROM dept WHERE no = dept + 10) AS budget FROM emp;
SELECT id, (SELECT pay + 1) AS more, (SELECT name WHERE pay > 100) AS rich FROM emp;
SELECT title, (SELECT top + budget FROM (SELECT max(pay) AS top FROM emp WHERE dept = no)) AS mixed FROM dept;
SELECT title, (SELECT name FROM emp WHERE dept = no ORDER BY pay DESC LIMIT 1) AS top FROM dept;
SELECT title, (SELECT DISTINCT dept FROM emp WHERE dept = no) AS same FROM dept;
SELECT title, (SELECT sum(v) FROM (SELECT pay AS v FROM emp WHERE dept = no UNION ALL SELECT id FROM emp WHERE dept = no)) AS total FROM dept;
SELECT title, (SELECT count(*) FROM emp x JOIN emp y ON x.pay = y.pay WHERE x.dept = no) AS n FROM dept;
SELECT title, (SELECT count(y.id) FROM emp x LEFT JOIN emp y ON x.id = y.id + 1 WHERE x.dept = no) AS n FROM dept;
SELECT title, (SELECT max(n) FROM (SELECT count(*) AS n FROM emp WHERE dept = no GROUP BY name)) AS n FROM dept;
SELECT id, title FROM emp e JOIN dept d ON dept = no WHERE (SELECT count(*) FROM emp i WHERE i.dept = d.no AND i.id > e.id) = 1;
SELECT (SELECT max(title) FROM dept WHERE no = dept) AS title, count(*) FROM emp GROUP BY 1;
SELECT sum((SELECT max(budget) FROM dept WHERE no = dept)) AS total FROM emp;
SELECT dept FROM emp GROUP BY dept HAVING sum(pay) > (SELECT max(budget) FROM dept WHERE no = dept);
SELECT title, (SELECT name FROM emp WHERE dept = no) AS name FROM dept;
SELECT title, (SELECT name FROM emp WHERE dept = no) AS name FROM dept WHERE no = 30;

-- So many that a plan which grew by a factor with each would never finish
SELECT id, (SELECT count(*) FROM dept WHERE budget > pay + 0) AS c0, (SELECT count(*) FROM dept WHERE budget > pay + 10) AS c1, (SELECT count(*) FROM dept WHERE budget > pay + 20) AS c2, (SELECT count(*) FROM dept WHERE budget > pay + 30) AS c3, (SELECT count(*) FROM dept WHERE budget > pay + 40) AS c4, (SELECT count(*) FROM dept WHERE budget > pay + 50) AS c5, (SELECT count(*) FROM dept WHERE budget > pay + 60) AS c6, (SELECT count(*) FROM dept WHERE budget > pay + 70) AS c7, (SELECT count(*) FROM dept WHERE budget > pay + 80) AS c8, (SELECT count(*) FROM dept WHERE budget > pay + 90) AS c9, (SELECT count(*) FROM dept WHERE budget > pay + 100) AS c10, (SELECT count(*) FROM dept WHERE budget > pay + 110) AS c11 FROM emp;
SELECT id FROM emp WHERE (SELECT count(*) FROM dept WHERE budget > pay + 0) > 0 AND (SELECT count(*) FROM dept WHERE budget > pay + 1) > 0 AND (SELECT count(*) FROM dept WHERE budget > pay + 2) > 0 AND (SELECT count(*) FROM dept WHERE budget > pay + 3) > 0 AND (SELECT count(*) FROM dept WHERE budget > pay + 4) > 0 AND (SELECT count(*) FROM dept WHERE budget > pay + 5) > 0 AND (SELECT count(*) FROM dept WHERE budget > pay + 6) > 0 AND (SELECT count(*) FROM dept WHERE budget > pay + 7) > 0 AND (SELECT count(*) FROM dept WHERE budget > pay + 8) > 0 AND (SELECT count(*) FROM dept WHERE budget > pay + 9) > 0 AND (SELECT count(*) FROM dept WHERE budget > pay + 10) > 0 AND (SELECT count(*) FROM dept WHERE budget > pay + 11) > 0;

-- EXISTS
SELECT EXISTS (SELECT * FROM emp), EXISTS (SELECT 1 FROM nobody), NOT EXISTS (SELECT NULL);
SELECT id FROM emp WHERE EXISTS (SELECT count(*) FROM nobody);
SELECT id FROM emp WHERE NOT EXISTS (SELECT * FROM dept LIMIT 0);
SELECT title FROM dept WHERE EXISTS (SELECT * FROM emp WHERE dept = no);
SELECT title FROM dept WHERE NOT EXISTS (SELECT * FROM emp WHERE dept = no);
SELECT title FROM dept WHERE EXISTS (SELECT 1 FROM emp WHERE pay > budget);
SELECT title FROM dept WHERE NOT EXISTS (SELECT 1 FROM emp WHERE dept = no AND pay > budget);
SELECT title FROM dept WHERE NOT EXISTS (SELECT 1 FROM emp WHERE budget > 100);
SELECT title FROM dept WHERE budget < 100 OR EXISTS (SELECT 1 FROM emp WHERE dept = no AND pay = 100);
SELECT title FROM dept WHERE NOT (EXISTS (SELECT 1 FROM emp WHERE dept = no) AND EXISTS (SELECT 1 FROM emp WHERE pay > budget));
SELECT title, EXISTS (SELECT 1 FROM emp WHERE dept = no) FROM dept;
SELECT title, CASE WHEN EXISTS (SELECT 1 FROM emp WHERE dept <=> no) THEN 'staffed' END AS state FROM dept;
SELECT title FROM dept WHERE EXISTS (SELECT max(pay) FROM emp WHERE dept = no);
SELECT title FROM dept WHERE EXISTS (SELECT 1 FROM emp WHERE dept = no GROUP BY dept HAVING count(pay) > 1);
SELECT title FROM dept WHERE EXISTS (SELECT 1 FROM emp WHERE dept = no HAVING count(*) = 0);
SELECT title FROM dept WHERE EXISTS (SELECT 1 FROM emp WHERE dept = no LIMIT 1);
SELECT title FROM dept WHERE EXISTS (SELECT id FROM emp WHERE dept = no UNION SELECT id FROM emp WHERE pay < budget);
SELECT title FROM dept WHERE EXISTS (SELECT pay FROM emp WHERE dept = no EXCEPT SELECT 200 EXCEPT SELECT 100);
SELECT title FROM dept WHERE EXISTS (SELECT 1 FROM emp e WHERE dept = no AND NOT EXISTS (SELECT 1 FROM emp i WHERE i.name = e.name AND i.id < e.id));
SELECT id FROM emp WHERE EXISTS (SELECT 1 FROM emp WHERE emp.pay > 150 AND id = 2);
SELECT id FROM emp e WHERE EXISTS (SELECT 1 FROM emp WHERE emp.name = e.name AND emp.id <> e.id);
SELECT dept, count(*) FROM emp GROUP BY dept HAVING EXISTS (SELECT 1 FROM dept WHERE no = dept);
SELECT dept FROM emp GROUP BY dept HAVING EXISTS (SELECT 1 FROM dept WHERE budget > sum(pay) + 100);
SELECT id, title FROM emp e LEFT JOIN dept ON dept = no AND EXISTS (SELECT 1 FROM emp i WHERE i.pay > budget);
SELECT count(*) FILTER (WHERE EXISTS (SELECT 1 FROM dept WHERE no = dept)) AS placed FROM emp;

-- IN
SELECT id FROM emp WHERE dept IN (SELECT no FROM dept);
SELECT id FROM emp WHERE dept NOT IN (SELECT no FROM dept);
SELECT id FROM emp WHERE dept NOT IN (SELECT no FROM dept WHERE no IS NOT NULL);
SELECT id FROM emp WHERE dept NOT IN (SELECT dept FROM nobody);
SELECT id FROM emp WHERE NOT (dept IN (SELECT no FROM dept WHERE no > 10));
SELECT id, dept IN (SELECT no FROM dept WHERE no > 10) FROM emp WHERE dept IS NOT NULL;
-- differs, IN with a subquery, as a value: [["1","true","false"],["2","true","false"],["3","true","false"],["4","true","false"],["5",null,null],["6",null,null]]
SELECT id, dept IN (SELECT no FROM dept) AS yes, dept NOT IN (SELECT no FROM dept) AS not_in FROM emp;
SELECT id, dept IN (SELECT dept FROM nobody) AS yes, dept NOT IN (SELECT dept FROM nobody) AS not_in FROM emp;
-- differs, IN with a subquery, as a value: [["5"],["6"]]
SELECT id FROM emp WHERE (dept IN (SELECT no FROM dept)) IS NULL;
SELECT id FROM emp WHERE pay = 50 OR dept IN (SELECT no FROM dept WHERE budget > 200);
SELECT id FROM emp WHERE pay = 200 OR dept NOT IN (SELECT no FROM dept);
SELECT id FROM emp WHERE id * 10 IN (SELECT no * 1.0D FROM dept) AND id NOT IN (SELECT 2L);
SELECT id FROM emp WHERE 10 IN (SELECT no FROM dept) AND pay IN (SELECT max(pay) FROM emp GROUP BY dept);
SELECT id FROM emp WHERE id IN (SELECT id FROM emp ORDER BY id DESC LIMIT 2);
SELECT id FROM emp WHERE id IN (SELECT 1 UNION SELECT 3) OR id IN (SELECT * FROM VALUES (4), (9));
SELECT id FROM emp WHERE id IN ((SELECT min(id) FROM emp), (SELECT max(id) FROM emp));
SELECT id FROM emp WHERE dept IN (SELECT no FROM dept WHERE budget IN (SELECT pay + 50 FROM emp WHERE id = 1));
SELECT x FROM VALUES (double('NaN')), (-0.0D), (1.0D) AS v(x) WHERE x IN (SELECT double('NaN') UNION ALL SELECT 0.0D);
SELECT id FROM emp WHERE dept IN (SELECT no FROM dept WHERE budget > pay);
SELECT id FROM emp WHERE dept NOT IN (SELECT no FROM dept WHERE budget > pay);
SELECT id FROM emp o WHERE pay NOT IN (SELECT pay FROM emp i WHERE i.dept = o.dept AND i.id <> o.id);
SELECT id FROM emp o WHERE pay IN (SELECT max(pay) FROM emp i WHERE i.dept = o.dept);
SELECT title FROM dept WHERE 0 IN (SELECT count(*) FROM emp WHERE dept = no);
SELECT title FROM dept WHERE 2 NOT IN (SELECT count(*) FROM emp WHERE dept = no);
SELECT dept FROM emp GROUP BY dept HAVING max(pay) + 50 IN (SELECT budget FROM dept);
SELECT id, title FROM emp JOIN dept ON dept = no AND pay IN (SELECT budget - 50 FROM dept);
SELECT * FROM pairs WHERE (a, b) IN (SELECT b, a FROM pairs);
SELECT * FROM pairs WHERE (a, b) NOT IN (SELECT 1, 1);
SELECT * FROM pairs WHERE (a, b) NOT IN (SELECT 1, CAST(NULL AS INT));
SELECT * FROM pairs WHERE (a, b) NOT IN (SELECT id, pay FROM nobody);
