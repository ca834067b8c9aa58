CREATE TEMP VIEW words AS SELECT * FROM VALUES ('Spark SQL'), (''), (NULL), ('  padded  '), ('héllo wörld'), ('日本語のテキスト'), ('a😀b😀'), ('x') AS t(s);
CREATE TEMP VIEW cased AS SELECT * FROM VALUES ('straße'), ('ΟΔΥΣΣΕΥΣ ΑΣ'), ('İstanbul ıi'), ('ǆungla ǅ Ǆ'), ('ﬁne ßeta ŉ'), ('ᾳ ᾈ ᾀb'), ('აბ 𐐨𐐀'), ("o'neil mc-DONALD\tjr\nsr"), ('1st  2ND _x'), ('@AZ[`az{'), ('ÉCOLE élève'), (NULL) AS t(s);
CREATE TEMP VIEW numbers AS SELECT * FROM VALUES (-2147483648), (-20), (-3), (-1), (0), (1), (2), (5), (20), (2147483647), (NULL) AS t(n);
CREATE TEMP VIEW small AS SELECT * FROM VALUES (-1), (0), (1), (3), (4), (9), (NULL) AS t(n);
CREATE TEMP VIEW pairs AS SELECT * FROM VALUES ('banana', 'an'), ('banana', 'ba'), ('banana', 'na'), ('banana', ''), ('', ''), ('', 'a'), ('aaaa', 'aa'), ('aaaaa', 'aa'), ('a', 'abc'), ('same', 'same'), ('é😀é😀é', '😀'), ('é😀é😀é', 'é'), ('éè', 'è'), (NULL, 'a'), ('a', NULL) AS t(a, b);
CREATE TEMP VIEW blobs AS SELECT * FROM VALUES (X'00FF10C3A9', X'C3'), (X'', X''), (X'010201', X'01'), (X'0102', X''), (NULL, X'01'), (X'61', NULL) AS t(a, b);
CREATE TEMP VIEW amounts AS SELECT * FROM VALUES (0.0D), (-0.0D), (0.5D), (1.5D), (2.5D), (-0.004D), (0.125D), (0.15D), (1.005D), (999.995D), (-1234567.891D), (1e-5D), (123456789012345678D), (1e22D), (CAST('NaN' AS DOUBLE)), (CAST('Infinity' AS DOUBLE)), (CAST('-Infinity' AS DOUBLE)), (NULL) AS t(x);
CREATE TEMP VIEW wholes AS SELECT * FROM VALUES (0), (7), (-42), (1234567), (-2147483648), (NULL) AS t(n);

-- Case and length
SELECT upper(s), lower(s), ucase(s), lcase(s), initcap(s) FROM words;
SELECT s, upper(s), lower(s) FROM cased;
SELECT s, initcap(s) FROM cased;
SELECT initcap(s) FROM VALUES ('a.b c,d'), (' lead'), ('ΣΑΣ Σ ΑΣ.Α'), ('éa-éb 1é'), ('ÿ µ ſ'), ('ﬃx և') AS t(s);
SELECT upper(s) = lower(s), concat(upper(s), lower(s), upper(lower(s))) FROM words;
SELECT upper(true), lower(1e10), upper(NULL), upper(DATE '2020-01-01'), upper(X'61');
SELECT upper(array('a'));
SELECT upper('a', 'b');
SELECT length(s), char_length(s), character_length(s), len(s), octet_length(s), bit_length(s) FROM words;
SELECT length(a), octet_length(a), bit_length(a) FROM blobs;
SELECT length(12345), length(1.50), length(NULL), octet_length(true), bit_length(DATE '2020-01-01');
SELECT length(array(1));

-- Joining
SELECT concat(a, b), concat(a), concat(a, '-', b, a), a || b, a || b || 'é' FROM pairs;
SELECT concat(), concat(NULL), concat(NULL, NULL), concat(1, 2.50, true, DATE '2020-01-01'), 1 || 2;
SELECT concat(a, b), a || b || a FROM blobs;
SELECT concat(X'61', 'b'), concat(X'61', NULL), concat(X'61', 1);
SELECT concat(a, b), concat(a, b, a), a || b FROM VALUES (array(1, 2), array(3)), (array(), array(NULL)), (NULL, array(1)) AS t(a, b);
SELECT concat(array(1), array(2.5)), concat(array(1), array(2L)), concat(array(array(1)), array(array(2, 3))), concat(array(), array());
SELECT concat(array(1), array('2'));
SELECT concat(array(1), NULL);
SELECT concat(array(1), 'a');
SELECT concat(array(1), array(array(1)));
SELECT concat(map(1, 2), map(3, 4));
SELECT concat_ws('-', a, b), concat_ws(b, a, a, NULL, a), concat_ws('', a, b), concat_ws(b) FROM pairs;
SELECT concat_ws(', ', xs), concat_ws('é', s, xs, s, xs) FROM VALUES ('a', array('b', NULL, '')), (NULL, array()), ('', NULL), (NULL, array(NULL, 'x')) AS t(s, xs);
SELECT concat_ws('-', 1, 2.5, true, NULL), concat_ws(NULL, 'a'), concat_ws(0, 1, 2), concat_ws('-', array()), concat_ws('-', X'61', 'b');
SELECT concat_ws('-', array(1, 2));
SELECT concat_ws('-', map('a', 'b'));
SELECT concat_ws();
SELECT elt(n, 'a', 'é', NULL), elt(n, 1, 2.5, true), elt(n, X'01', X'02', X'03') FROM VALUES (1), (2), (3), (NULL) AS t(n);
SELECT elt('2', 'a', 'b'), elt(1L, 'a'), elt(1, X'61', 'b'), elt(1, NULL);
SELECT elt(n, 'a', 'b') FROM VALUES (3) AS t(n);
SELECT elt(0, 'a', 'b');
SELECT elt(1, array(1));

-- Parts
SELECT substring(s, 2, 3), substr(s, -3), substring(s, 0, 2), substring(s FROM 2 FOR 1), substring(s FROM 3), substr(s, 1, 0) FROM words;
SELECT n, substring('abcde', n), substring('abcde', n, 2), substring('abcde', 2, n), substring('abcde', n, n), substring('abcde', -7, n) FROM numbers;
SELECT n, substring('é😀語de', n), substring('é😀語de', n, 2), substring('é😀語de', -2, n), substring('é😀語de', n, 2147483647) FROM numbers;
SELECT n, substring(X'00FFC3A910', n), substring(X'00FFC3A910', n, 2), substring(X'00FFC3A910', -7, n) FROM numbers;
SELECT substring(12345, 2, 2), substring('abc', '2', '1'), substring('abc', 2.9, 1L), substring(NULL, 1), substring(DATE '2020-03-04', 6, 2);
SELECT substring('abc', 'x');
SELECT substring('abc');
SELECT substring(s, 1, 2) = substring(s, 3, 2), concat(substring(s, 2), substring(s, 1, 1)), substring(substring(upper(s), 2), 2, 2) FROM words;
SELECT left(s, 2), right(s, 2), left(s, 100), right(s, 100) FROM words;
SELECT n, left('é😀語de', n), right('é😀語de', n), left(X'00FFC3', n) FROM numbers;
SELECT left(12345, 2), right(12345, '2'), right(NULL, 1), right(X'616263', 2);
SELECT n, substring_index('a.é.c.d', '.', n), substring_index('a😀😀b😀😀😀c', '😀😀', n), substring_index('.a.', '.', n) FROM numbers WHERE n IS NULL OR n > -100;
SELECT a, b, substring_index(a, b, 1), substring_index(a, b, 2), substring_index(a, b, -1), substring_index(a, b, -2) FROM pairs;
SELECT a, b, split_part(a, b, 1), split_part(a, b, 2), split_part(a, b, 3), split_part(a, b, -1), split_part(a, b, -2), split_part(a, b, -9) FROM pairs;
SELECT n, split_part('a.é..d', '.', n), split_part('a|b', '|', n) FROM numbers WHERE n IS NULL OR n <> 0;
SELECT split_part(s, ' ', 0) FROM words;

-- Trimming and padding
SELECT trim(s), ltrim(s), rtrim(s), btrim(s) FROM VALUES ('  a b  '), ('   '), (''), (NULL), ('\t a \n'), (' é '), ('\u00a0a\u3000') AS t(s);
SELECT trim(BOTH b FROM a), trim(LEADING b FROM a), trim(TRAILING b FROM a), trim(b FROM a), btrim(a, b) FROM pairs;
SELECT trim(b, a), ltrim(b, a), rtrim(b, a) FROM pairs;
SELECT trim(BOTH FROM s), trim(LEADING FROM s), trim(TRAILING FROM s), trim(BOTH '😀aト日' FROM s) FROM words;
SELECT trim(12), trim(BOTH 1 FROM 1231), btrim(X'206120'), btrim(X'616261', X'61'), trim(NULL);
SELECT lpad(s, 5, '*'), rpad(s, 5, '*'), lpad(s, 12), rpad(s, 12), lpad(s, 12, 'é😀x'), rpad(s, 12, 'é😀x') FROM words;
SELECT n, lpad('aé😀', n, 'xy'), rpad('aé😀', n, 'xy'), lpad('aé😀', n, ''), rpad('aé😀', n, ''), lpad('a', n, NULL) FROM small;
SELECT lpad(a, 4, b), rpad(a, 4, b), lpad(a, 4), rpad(a, 4), lpad(a, 0, b), lpad(a, 7, X'AABB'), rpad(a, 7, X'AABB') FROM blobs;
SELECT lpad(7, 3, 0), rpad(1.5, '5', 0), lpad(X'61', 3, 'x'), lpad('a', 3, X'62'), lpad(NULL, 2);
SELECT n, repeat('aé', n), repeat('', n), space(n), length(space(n)) FROM small;
SELECT lpad(s, 3, 'x') || rpad(s, 3, 'y'), trim(s) || trim(upper(s)), concat_ws('-', concat_ws('+', s, s), concat_ws('*', s, s)) FROM words;
SELECT transform(array(s, 'b', NULL), x -> concat(upper(x), substring(x, 2))) AS xs FROM words;
SELECT repeat(s, 2), repeat(12, '2') FROM words;
SELECT reverse(s), reverse(reverse(s)) FROM words;
SELECT reverse(xs) FROM VALUES (array(1, NULL, 3)), (array()), (NULL) AS t(xs);
SELECT reverse(123), reverse(NULL), reverse(array('a', 'é')), reverse(array(array(1, 2), array(3)));
SELECT reverse(a) FROM blobs;
SELECT reverse(map(1, 2));

-- Replacing
SELECT a, b, replace(a, b, '<é>'), replace(a, b), replace(a, b, b || b), replace(a, 'a', b) FROM pairs;
SELECT replace('a.b', '.', '$0\\'), replace(1001, 0, 9), replace('a', 'a', NULL);
SELECT translate(s, 'aélL', '4E'), translate(s, '😀語 ', 'x😀_'), translate(s, '', 'x'), translate(s, 'aab', '123'), translate(s, 'x', 'yz') FROM words;
SELECT translate(a, b, 'XY'), translate(a, 'an', b) FROM pairs;
SELECT overlay(s PLACING '_' FROM 2), overlay(s PLACING 'é😀' FROM 2 FOR 0), overlay(s, 'XY', 3, 4), overlay(s, '', 1) FROM words;
SELECT n, overlay('aé😀de', 'XY', n), overlay('aé😀de', 'XY', 2, n), overlay('aé😀de', 'XY', n, 0) FROM small;
SELECT overlay(a, b, 2), overlay(a PLACING X'AABB' FROM 1 FOR 3) FROM blobs;
SELECT overlay(12345, 0, 2), overlay(NULL, 'a', 1);
SELECT overlay('abc', X'61', 2);

-- Searching
SELECT a, b, instr(a, b), locate(b, a), position(b IN a), position(b, a), locate(b, a, 3), position(b, a, 3) FROM pairs;
SELECT n, locate('é', 'é😀é😀é', n), locate('', 'abc', n), locate('a', NULL, n), locate(NULL, 'a', n), position('c', 'abc', n) FROM numbers WHERE n IS NULL OR n > -100;
SELECT instr(12345, 34), locate(2, 123, '1'), instr(NULL, NULL);
SELECT n, instr('é😀é😀é', 'é', n), instr('aaaa', 'aa', n), instr('abc', '', n), instr('é😀é😀é', 'é', n, 2), instr('aaaa', 'aa', n, 2) FROM numbers WHERE n IS NULL OR n > -100;
SELECT instr('abc', 'b', 1, 0);
SELECT a, b, contains(a, b), startswith(a, b), endswith(a, b) FROM pairs;
SELECT contains(a, b), startswith(a, b), endswith(a, b) FROM blobs;
SELECT contains(12345, 23), startswith(true, 't'), endswith(X'6162', 'b'), contains(NULL, 'a');
SELECT s FROM words WHERE contains(s, 'l') OR startswith(s, '日') OR endswith(s, '😀');
SELECT contains(repeat('ab', 500) || s, 'bé'), instr(repeat('é', 500) || s, 'x'), instr(repeat('a', 300) || s, 'aab') FROM VALUES ('éx'), ('b'), ('') AS t(s);
SELECT contains(array('a'), 'a');
SELECT s, find_in_set(s, 'a,é,,ab,a'), find_in_set(s, ''), find_in_set(s, 'b,'), find_in_set('a', s) FROM VALUES ('a'), ('é'), (''), ('ab'), ('b'), ('a,é'), (NULL) AS t(s);

-- Codes and encodings
SELECT ascii(s), ascii(reverse(s)) FROM words;
SELECT n, chr(n), char(n), octet_length(chr(n)) FROM VALUES (65L), (0L), (-1L), (233L), (256L), (321L), (8364L), (9223372036854775807L), (-9223372036854775808L), (NULL) AS t(n);
SELECT ascii(2), chr('66'), chr(67.9), ascii(NULL);
SELECT base64(s), unbase64(base64(s)), CAST(unbase64(base64(s)) AS STRING) FROM words;
SELECT base64(a) FROM blobs;
SELECT n, base64(repeat('x', n)), length(unbase64(base64(repeat('x', n)))) FROM VALUES (56), (57), (58), (114), (115) AS t(n);
SELECT s, unbase64(s) FROM VALUES ('YQ'), ('YQ=='), ('YWI'), ('YWI='), ('Y W\nJj'), ('YW-_Jj'), ('!!'), ('éYQ'), ('YQ== '), ('+/+/') AS t(s);
SELECT unbase64('Y');
SELECT unbase64('YQ=');
SELECT unbase64('YQ==YQ==');
SELECT unbase64('YWJj=');
SELECT unbase64('YWI==');
SELECT base64(12);
SELECT encode(s, 'UTF-8'), encode(s, 'utf-16'), encode(s, 'UTF-16BE'), encode(s, 'UTF-16LE'), encode(s, 'UTF-32') FROM words;
SELECT c, encode('abc', c), decode(encode('abc', c), c) FROM VALUES ('US-ASCII'), ('iso-8859-1'), ('UTF-8'), ('UTF-16'), ('UTF-16LE'), ('UTF-16BE'), ('UTF-32'), (NULL) AS t(c);
SELECT decode(encode(s, 'UTF-16'), 'UTF-16'), decode(encode(s, 'UTF-32'), 'UTF-32'), decode(encode(s, 'UTF-8'), 'utf-8') FROM words;
SELECT encode('é\u0080ÿ', 'ISO-8859-1'), decode(X'E980FF', 'ISO-8859-1'), decode(X'FFFE6100', 'UTF-16'), decode(X'0061', 'UTF-16'), decode(X'FFFE000061000000', 'UTF-32'), decode(X'0000FEFF00000061', 'UTF-32'), length(decode(X'EFBBBF61', 'UTF-8')), length(decode(X'FEFF0061', 'UTF-16BE'));
SELECT encode('é', 'US-ASCII');
SELECT encode('€', 'ISO-8859-1');
SELECT encode('a', 'EBCDIC');
SELECT decode(X'FF', 'UTF-8');
SELECT decode(X'E9', 'US-ASCII');
SELECT decode(X'006100', 'UTF-16BE');
SELECT decode(X'D8000061', 'UTF-16BE');
SELECT decode(X'00110000', 'UTF-32');
SELECT decode(X'61', 'latin9');
SELECT url_encode(s), url_decode(url_encode(s)) FROM words;
SELECT url_encode("a+b&c=d/e?f~g!h'i(j)k*l-m_n.o%"), url_decode('a+b%20c%2Bd%c3%a9é'), url_decode('%FFa%C3'), url_encode(1.5);
SELECT url_decode('100%');
SELECT url_decode('%zz');
SELECT s, try_url_decode(s) FROM VALUES ('a%20b'), ('%'), ('%4'), ('%g0'), (NULL) AS t(s);

-- Likeness
SELECT a, b, levenshtein(a, b), levenshtein(b, a), levenshtein(a, b, 2), levenshtein(a, b, 0) FROM pairs;
SELECT n, levenshtein('kitten', 'sitting', n), levenshtein('😀a', '😁a', n), levenshtein('', '', n) FROM small WHERE n >= 0;
SELECT levenshtein('a', 'b', -1), levenshtein('a', 'a', -1), levenshtein(123, 13), levenshtein('flaw', 'lawn');
SELECT levenshtein('a', 'b', nullif(CAST(id AS INT), 0)) AS d FROM range(2);
-- differs, `levenshtein` with a null threshold: [["1"], [null]]
SELECT levenshtein('a', 'b', n) FROM VALUES (1), (NULL) AS t(n);
SELECT s, soundex(s) FROM VALUES ('Robert'), ('rupert'), ('Ashcraft'), ('Tymczak'), ('Pfister'), ('Honeyman'), ('A'), (''), ('1st'), ('élan'), ('Müller'), ('b-b b'), ('Hwhb'), ('bhb'), ('cyc'), (NULL) AS t(s);

-- Formatting
SELECT x, format_number(x, 0), format_number(x, 1), format_number(x, 2), format_number(x, 6) FROM amounts;
SELECT format_number(n, 0), format_number(n, 2), format_number(n, -1), format_number(n, NULL) FROM wholes;
SELECT format_number(x, 0), format_number(x, 2), format_number(x, 5) FROM VALUES (0.125), (0.135), (-0.001), (2.500), (12345678901234567890123.455) AS t(x);
SELECT format_number(9223372036854775807L, 1), format_number(1.1F, 10), format_number(5Y, 1), format_number('1234.5', 1), format_number(NULL, 1), format_number(0.1D, 25), format_number(1.5, 2L);
SELECT x, format_number(x, '#,###.##'), format_number(x, '0.00'), format_number(x, '000'), format_number(x, '#.0#'), format_number(x, '') FROM amounts;
SELECT x, format_number(x, '$#,##0.00;($#,##0.00)'), format_number(x, '0.0%'), format_number(x, "'#'0 'o''clock'"), format_number(x, '#,####.'), format_number(x, '0‰') FROM VALUES (0.256), (-12345.678), (0.000) AS t(x);
SELECT format_number(1, '0.0.0');
SELECT format_number(1, '0#');
SELECT format_number(true, 1);
SELECT format_number(9223372036854775807L, 1), format_number(1.1F, 10), format_number(5Y, 1), format_number(0.1D, 25), format_number(4.35D, 1), format_number(0.045D, 2);
SELECT format_number(NULL, 1), format_number(0.05D, 1), format_number(0.005D, 2), format_number(0.0005D, 3), format_number(12.5, 'EUR '), format_number(0.5, '.');
SELECT format_number('1234.5', 1);
SELECT format_number(1.5, 2L);
SELECT format_number(1.5, 2Y);
SELECT x, format_number(x, '.##'), format_number(x, '#.##'), format_number(x, '.00'), format_number(x, '#'), format_number(x, '¤0;'), format_number(x, '0;0'), format_number(x, "0'%';-0 'DR'"), format_number(x, '00,00.0#') FROM VALUES (0.0D), (0.25D), (-3.0D) AS t(x);
SELECT format_number(1234.5, p) FROM VALUES ('0'), ('#,###.00'), (NULL) AS t(p);
SELECT format_string('%s|%12s|%-12s|%.2s|%S', s, s, s, s, s) FROM words WHERE s IS NULL OR s NOT LIKE 'a%';
SELECT format_string('%d|%5d|%-5d|%05d|%+d|% d|%,d|%(d|%(,012d', n, n, n, n, n, n, n, n, n) FROM wholes;
SELECT format_string('%x|%X|%o|%#x|%#010X|%#o|%x|%x', n, n, n, n, n, n, CAST(n AS BIGINT), CAST(n % 100 AS TINYINT)) FROM wholes;
SELECT x, format_string('%f|%.0f|%.1f|%.2f|%10.3f|%-10.1f|%+010.2f|%,.2f|%(.1f|%#.0f', x, x, x, x, x, x, x, x, x, x) FROM amounts WHERE x IS NULL OR abs(x) NOT BETWEEN 1e17 AND 1e18;
SELECT x, format_string('%e|%.2E|%.0e|%g|%.3G|%,12.8g', x, x, x, x, x, x) FROM amounts;
SELECT format_string('%s %s %s %s %s %s', 1.50, 1e10, 1.1F, true, 5L, NULL), format_string('%.10f', 1.1F);
-- differs, `format_string` of a decimal: [["1.3| 1,234.500|1.250000e+01"]]
SELECT format_string('%.1f|%,10.3f|%e', 1.25, 1234.5, 12.5);
SELECT format_string('%b %b %b %B %c %c %% %5%|%n', true, NULL, 'x', false, 65, 128512), printf('%2$s %1$s %<s %s', 'a', 'b'), printf('none'), printf('%s', 1, 2), format_string(NULL, 1);
SELECT format_string(f, 3, 'é') FROM VALUES ('%d%s'), ('%2$s'), (''), (NULL) AS t(f);
-- differs, `format_string` of a date: [["2020-01-02 2020-01-02 03:04:05"]]
SELECT format_string('%s %s', DATE '2020-01-02', TIMESTAMP '2020-01-02 03:04:05');
SELECT format_string('%d', 'a');
SELECT format_string('%d', 1.5D);
SELECT format_string('%f', 1);
SELECT format_string('%s %s', 'a');
SELECT format_string('%q', 1);
SELECT format_string('100%');
SELECT format_string('%0$s', 1);
SELECT format_string('%.2d', 1);
SELECT format_string('%-d', 1);
SELECT format_string('%05s', 'a');
SELECT upper(s), length(s), concat(s, s), lpad(s, 3), format_string('%s', s) FROM words WHERE false;

SET spark.sql.ansi.enabled = false;
SELECT n, elt(n, 'a', 'b', 'c') FROM small;
SELECT substring('abc', 'x'), left('abc', '2'), repeat('a', 'x'), lpad('a', 2.7, 'b'), chr('x');
SELECT concat(array(1), array('a')), concat(1, 'a', NULL), concat(1.0D, true);
SELECT split_part(s, ' ', 5) FROM words;
SELECT split_part('a', ' ', 0);
SELECT concat_ws('-', array(1, 2), 3);
SELECT encode('é', 'US-ASCII');
SELECT length(1.0D), upper(true), reverse(120);
SELECT format_number('12.5', 0);
