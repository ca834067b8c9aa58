CREATE TEMP VIEW texts AS SELECT * FROM VALUES ('abc'), ('ABC'), (''), (NULL), ('a'), ('abcabc'), ('a%c'), ('a_c'), (r'a\c'), ('a\nc'), ('aéc'), ('a😀c'), ('AÉC'), ('a.c') AS t(s);
CREATE TEMP VIEW lines AS SELECT * FROM VALUES ('ab'), ('ab\n'), ('ab\r\n'), ('ab\r'), ('ab\n\n'), ('x\nab\ny'), ('x\r\nab\r\ny'), ('a\u0085b\u2028'), (''), ('\n'), (NULL) AS t(s);
CREATE TEMP VIEW mixed AS SELECT * FROM VALUES ('aZ_09 é٣Ωж語!-~\t\u00a0\u2003\u000b€'), ('[a]^&\\{b}.$'), ('kK\u212a sSſ éÉ ßẞ σςΣ iIİı'), (''), (NULL) AS t(s);
CREATE TEMP VIEW logs AS SELECT * FROM VALUES ('100-200, 300-400'), ('é😀 7-8'), ('5-'), ('none'), (''), (NULL) AS t(s);

-- LIKE
SELECT s, s LIKE 'abc', s LIKE 'a%', s LIKE '%c', s LIKE '%b%', s LIKE '%', s LIKE '', s LIKE '%%', s LIKE 'a%c' FROM texts;
SELECT s, s LIKE '_', s LIKE 'a_c', s LIKE 'a__c', s LIKE '%_c', s LIKE '_%_', s LIKE '%b_a%', s LIKE '%__%__', s LIKE 'abc%abc', s LIKE 'ab%bc' FROM texts;
SELECT s, s LIKE r'a\%c', s LIKE r'a\_c', s LIKE r'a\\c', s LIKE r'%\%%', s LIKE 'a.c', s LIKE '%é%', s LIKE '_😀_', s LIKE '[a]%' FROM texts;
SELECT s, s LIKE 'a!%c' ESCAPE '!', s LIKE r'a\c' ESCAPE '!', s LIKE 'aé_c' ESCAPE 'é', s LIKE 'aa%' ESCAPE 'a' FROM texts;
SELECT s, s NOT LIKE 'a%', like(s, '%c'), s LIKE NULL, s NOT ILIKE 'a%' FROM texts;
SELECT s, s ILIKE 'abc', s ILIKE 'A%', s ILIKE '%É%', s ILIKE '_B_', ilike(s, '%C'), s ILIKE 'A!%C' ESCAPE '!' FROM texts;
SELECT s, p, s LIKE p, s ILIKE p FROM VALUES ('abc', 'a%'), ('abc', 'A%'), ('abc', '%b'), ('abc', 'a%'), ('', '_'), ('é', '_'), ('a', NULL), (NULL, '%') AS t(s, p);
SELECT s FROM texts WHERE s LIKE 'a%' AND s NOT LIKE '%b%';
SELECT s, s LIKE ANY ('%b%', '_') AS a, s LIKE ALL ('a%', '%c') AS b, s NOT LIKE ALL ('%b%', '_') AS c FROM texts;
SELECT 123 LIKE '1%', DATE '2020-01-02' LIKE '2020-__-02', 'aXbXXc' LIKE '%X_c', 'mississippi' LIKE '%iss%ipp_', 'aaa' LIKE '%aa%aa%', 'ΟΔΟΣ' ILIKE 'οδος';
SELECT repeat('a', 30) LIKE '%a%a%a%a%a%b', repeat('a', 30) LIKE '%a_%a_%a%';
SELECT s LIKE r'a\b' FROM texts;
SELECT s LIKE 'a\\' FROM texts;
SELECT 'a' LIKE 'a' ESCAPE 'xy';
SELECT array('a') LIKE 'a';

-- Matching
SELECT s, s RLIKE 'b', s REGEXP '^a.c$', rlike(s, ''), regexp(s, '^$'), regexp_like(s, '[A-Z]'), s NOT RLIKE 'c$', s RLIKE NULL FROM texts;
SELECT s, p, s RLIKE p FROM VALUES ('abc', '^a'), ('abc', '^b'), ('abc', '^a'), ('12', r'\d{2}'), ('a', NULL), (NULL, 'a') AS t(s, p);
SELECT 123 RLIKE '^1', 'a/b' RLIKE 'a/b', 'a]' RLIKE 'a]', 'a}' RLIKE 'a}', 'a-b' RLIKE r'a\-b', 'a b' RLIKE r'a\ b', '#:"é' RLIKE r'\#\:\"\é';
SELECT s, s RLIKE 'b$', s RLIKE r'b\z', s RLIKE r'b\Z', s RLIKE r'\Aa', s RLIKE '(?m)^ab$', s RLIKE '(?d)b$', s RLIKE 'a.b', s RLIKE '(?s)x.+y', s RLIKE '(?d)a.b' FROM lines;
SELECT s, regexp_replace(s, '$', '<'), regexp_replace(s, '(?m)$', '<'), regexp_replace(s, '(?m)^', '>'), regexp_replace(s, '^', '>') FROM lines;
SELECT s, regexp_replace(s, '(?md)$', '<'), regexp_replace(s, '(?md)^', '>'), regexp_replace(s, r'\R', '/'), regexp_replace(s, r'\v', '/'), regexp_replace(s, '.', '.') FROM lines;

-- Classes
SELECT regexp_replace(s, r'\w', '#'), regexp_replace(s, r'\d', '#'), regexp_replace(s, r'\s', '#'), regexp_replace(s, r'\h', '#') FROM mixed;
SELECT regexp_replace(s, r'\W', '#'), regexp_replace(s, r'\D', '#'), regexp_replace(s, r'\S', '#'), regexp_replace(s, r'[\S&&\H]', '#'), regexp_replace(s, r'[^\W\d]', '#') FROM mixed;
SELECT regexp_replace(s, r'(?U)\w', '#'), regexp_replace(s, r'(?U)\d', '#'), regexp_replace(s, r'(?U)\s', '#'), regexp_replace(s, r'(?U)\p{Alpha}', '#'), regexp_replace(s, r'(?U)\p{Punct}', '#') FROM mixed;
SELECT regexp_replace(s, r'\p{Alpha}', '#'), regexp_replace(s, r'\p{Punct}', '#'), regexp_replace(s, r'\P{Alnum}', '#'), regexp_replace(s, r'[\p{Upper}\p{Digit}]', '#'), regexp_replace(s, r'\p{Lower}', '#') FROM mixed;
SELECT regexp_replace(s, r'\p{Space}', '#'), regexp_replace(s, r'\p{Blank}', '#'), regexp_replace(s, r'\p{XDigit}', '#'), regexp_replace(s, r'\p{Graph}', '#'), regexp_replace(s, r'\P{Print}', '#'), regexp_replace(s, r'\p{Cntrl}', '#'), regexp_replace(s, r'[^\p{ASCII}]', '#') FROM mixed;
SELECT regexp_replace(s, r'\pL', '#'), regexp_replace(s, r'\p{Lu}', '#'), regexp_replace(s, r'\p{IsL}', '#'), regexp_replace(s, r'\p{gc=Nd}', '#'), regexp_replace(s, r'\p{Sc}', '#'), regexp_replace(s, r'\PL', '#') FROM mixed;
SELECT regexp_replace(s, r'\p{IsGreek}', '#'), regexp_replace(s, r'\p{script=Han}', '#'), regexp_replace(s, r'\p{IsLATIN}', '#'), regexp_replace(s, r'\p{IsAlphabetic}', '#'), regexp_replace(s, r'\p{IsWhite_Space}', '#'), regexp_replace(s, r'\p{javaLowerCase}', '#') FROM mixed;
SELECT regexp_replace('e\u0301a\u0300', r'\p{InCombiningDiacriticalMarks}', ''), regexp_replace('aé', r'\P{InBasic_Latin}', '?');
SELECT regexp_replace(s, '[a-z&&[^aeiou]]', '#'), regexp_replace(s, '[a-c[0-9]]', '#'), regexp_replace(s, '[^a-c[0-9]]', '#'), regexp_replace(s, '[^a-z&&[^k]]', '#'), regexp_replace(s, r'[\w&&\D&&[^_]]', '#'), regexp_replace(s, '[a-z&&b-k]', '#') FROM mixed;
SELECT regexp_replace(s, '[]a]', '#'), regexp_replace(s, '[^]a]', '#'), regexp_replace(s, '[a^&]', '#'), regexp_replace(s, r'[\w-.]', '#'), regexp_replace(s, '[-a]', '#'), regexp_replace(s, '[a-]', '#'), regexp_replace(s, r'[\[\]\\{}$]', '#'), regexp_replace(s, '[[:alpha:]]', '#') FROM mixed;
SELECT regexp_replace(s, r'[\x00-\x1F]', '#'), regexp_replace(s, r'[^\u0000-\u007F]', '#'), regexp_replace(s, r'[\Q^]\E]', '#'), regexp_replace(s, r'\x{20AC}|\0141|\t|\cK', '#') FROM mixed;
SELECT regexp_replace('a😀b😁', '[😀-😁]', '#'), regexp_replace('a😀b', r'\uD83D\uDE00', '#'), regexp_replace('a😀b', '[^a]', '#'), regexp_replace('a😀😀b', '😀{2}', '#');
SELECT s, regexp_replace(s, r'\b', '|'), regexp_replace(s, r'\B', '|'), regexp_replace(s, r'\b\w+\b', '#'), regexp_replace(s, r'(?U)\b', '|') FROM VALUES ('one two_3, x'), (''), ('-') AS t(s);
SELECT s, regexp_replace(s, r'\b', '|'), s RLIKE r'\bcaf\b' FROM VALUES ('café au lait'), ('e\u0301a ٣語') AS t(s);

-- Flags
SELECT regexp_replace(s, '(?i)k|s|é|σ|i', '#'), regexp_replace(s, '(?i)[j-t]', '#'), regexp_replace(s, '(?i)[^a-k]', '#'), regexp_replace(s, r'(?i)\p{Lower}', '#'), regexp_replace(s, r'(?i)\p{Lu}', '#') FROM mixed;
SELECT regexp_replace(s, '(?iu)k|s|é|σ|i', '#'), regexp_replace(s, '(?iu)[à-ÿ]', '#'), regexp_replace(s, '(?iu)[^ék]', '#'), regexp_replace(s, '(?iU)É', '#') FROM mixed;
SELECT s, s RLIKE 'a(?i)b', s RLIKE '(?i:a)b', s RLIKE '(?i)a(?-i)b', s RLIKE '((?i)a)b', s RLIKE 'x(?i)y|ab' FROM VALUES ('ab'), ('aB'), ('Ab'), ('AB') AS t(s);
SELECT 'ab' RLIKE '(?x) a  b # both', 'a b' RLIKE r'(?x)a\ b', 'a b' RLIKE '(?x)a[ x]b', 'aab' RLIKE '(?x)^a + # many\n b';
SELECT 'a.b' RLIKE r'^\Qa.b\E$', 'axb' RLIKE r'\Qa.b', 'a**' RLIKE r'^\Qa*\E+$', r'a\b' RLIKE r'\Qa\b\E', 'A.' RLIKE r'(?i)\Qa.\E', 'a' RLIKE r'\Q\Ea';

-- Groups and repetition
SELECT s, s RLIKE '^a*+a', s RLIKE '^a++b', s RLIKE '^(?>a|ab)c', s RLIKE '^a?+ab', s RLIKE '^a{1,2}+a', regexp_extract(s, '(?>a+)(b)(c)?+', 2) FROM VALUES ('aaa'), ('aab'), ('abc'), ('ac'), ('ab') AS t(s);
SELECT regexp_extract('<a><b>', '<(.+?)>'), regexp_extract('aaaa', '(a{2,3}?)'), regexp_extract('aaaa', '(a{2,})'), regexp_extract('ab', '(a??)b'), regexp_replace('ab', '^*a', '#'), regexp_replace('ab', '(?=a)+', '#');
SELECT regexp_replace('1234567', r'(?<=\d)(?=(\d{3})+$)', ','), regexp_replace('ab cb', '(?<!a)b', '#'), regexp_replace('ab ac', 'a(?!b)', '#'), regexp_replace('ab ccb', '(?<=a|c{1,2})b', '#');
SELECT s, s RLIKE r'(\w)\1', s RLIKE r'(?<ch>\w)\k<ch>', s RLIKE r'(a)\11', regexp_replace(s, r'(\w)\1+', '$1') FROM VALUES ('aa1'), ('abbbc'), ('abc') AS t(s);
SELECT regexp_extract('abab', '(a|b)+'), regexp_extract('a1b2', r'(?:([a-z])(\d))+', 2), regexp_extract('b', '(a)|(b)', 1), regexp_extract('1.2.3', r'(\d\.?)*');

-- Extracting
SELECT regexp_extract(s, r'(\d+)-(\d+)'), regexp_extract(s, r'(\d+)-(\d+)', 2), regexp_extract(s, r'(\d+)-(\d+)', 0), regexp_extract(s, r'(\d+)-(\d+)?', 2), regexp_extract(s, r'\d', NULL) FROM logs;
SELECT regexp_extract_all(s, r'(\d+)-(\d+)'), regexp_extract_all(s, r'(\d+)-(\d+)?', 2), regexp_extract_all(s, r'\d+', 0), regexp_extract_all(s, NULL, 0) FROM logs;
SELECT regexp_extract('a-b', p, n), regexp_extract_all('a-b', p, n) FROM VALUES ('(.)-(.)', 1), ('(.)-(.)', 2), (r'(\w)', 1), ('x*', 0) AS t(p, n);
SELECT regexp_extract('abc', 'x', 3), regexp_extract_all('abc', 'x', -1), regexp_extract(12345, '(3.)', '1');
SELECT regexp_extract(s, r'\d+') FROM logs;
SELECT regexp_extract('a', '(a)', -1);
SELECT regexp_extract_all('a', '(a)', 2);
SELECT regexp_count(s, r'\d+'), regexp_count(s, r'\d'), regexp_substr(s, r'\d+-\d+'), regexp_substr(s, 'x*'), regexp_count(s, NULL) FROM logs;
SELECT regexp_instr(s, r'-\d'), regexp_instr(s, r'(\d)-(\d)', 2), regexp_instr(s, 'x*'), regexp_instr(s, NULL) FROM logs WHERE s IS NULL OR s NOT LIKE 'é%';
SELECT regexp_instr('é語 7', r'\d'), regexp_count('abc', ''), regexp_count('', ''), regexp_count('aaaa', 'aa');
SELECT regexp_instr('😀 7', r'\d');

-- Replacing
SELECT regexp_replace(s, r'(\d+)-(\d+)', '$2-$1'), regexp_replace(s, r'\d', ''), regexp_replace(s, r'\d+', '<$0>'), regexp_replace(s, r'(\d+)-(\d+)?', '[$2]'), regexp_replace(s, 'x', NULL) FROM logs;
SELECT regexp_replace('ab', '(a)', r'\$1'), regexp_replace('ab', '(a)', r'\\$1'), regexp_replace('ab', '(a)', '$10'), regexp_replace('ab', '(a)', r'\n\1&'), regexp_replace('ab', '(?<x1>a)', '$' || '{x1}$' || '{x1}'), regexp_replace('ab', '(a)', '$01');
SELECT regexp_replace('abcdefghijk', '(a)(b)(c)(d)(e)(f)(g)(h)(i)(j)', '$10$11'), regexp_replace('abc', '', '-'), regexp_replace('abc', 'b*', '-'), regexp_replace('', '', '-'), regexp_replace('abc', 'x', '$9');
SELECT n, regexp_replace('aéaéa', 'a', '#', n), regexp_replace('aéaéa', '^.', '#', n), regexp_replace('aéaéa', '(?<=é)a', '#', n) FROM (SELECT 1 AS n);
SELECT regexp_replace('aéaéa', 'a', '#', 2), regexp_replace('aéaéa', '^.', '#', 3), regexp_replace('aéaéa', '(?<=é)a', '#', 3), regexp_replace('abc', '$', '#', 3), regexp_replace('abc', '$', '#', 4), regexp_replace('abc', 'a', '#', 9), regexp_replace('abc', 'a', '#', NULL);
SELECT regexp_replace('😀aa', 'a', '#', 3), regexp_replace('😀a', 'a', '#', 2), regexp_replace('', '^', '#', 2);
SELECT regexp_replace('aaa', 'a', '#', '2'), regexp_replace('aaa', 'a', '#', 1 + 2);
SELECT regexp_replace('a-b', p, r) FROM VALUES ('-', '+'), ('-', '$0$0'), ('(a)', '$1$1'), ('(b)', '$1$1'), (NULL, '') AS t(p, r);
SELECT regexp_replace('a', 'a', 'b', 0);
SELECT regexp_replace('a', 'a', '$1');
SELECT regexp_replace('a', 'a', '$');
SELECT regexp_replace('a', 'a', '\\');
SELECT regexp_replace('a', 'a', '$' || '{x}');
-- differs, An empty match beside an emoji: [["-a-😀-"]]
SELECT regexp_replace('a😀', '', '-');

-- Splitting
SELECT s, split(s, ','), split(s, ',', 2), split(s, ',', 1), split(s, ',', 0), split(s, ',', -5), split(s, ',', 9), split(s, ',+'), split(s, NULL) FROM VALUES ('a,b,c'), (',a,,é,,'), (','), (''), ('none'), (NULL) AS t(s);
SELECT s, split(s, ''), split(s, '', 2), split(s, '', 3), split(s, '', 9), size(split(s, '')) FROM VALUES ('abc'), ('é😀語'), (''), ('a') AS t(s);
SELECT split('a.b', '.'), split('a.b', r'\.'), split('a|b', '|'), split('a|b', '[|]'), split(' a  b ', r'\s+'), split('a1b', r'(\d)'), split('oneTwoThree', '(?=[A-Z])'), split('OneTwo', '(?=[A-Z])'), split('a,b,', '(?<=,)'), split('abc', 'x*'), split('abc', 'b*');
SELECT split('a-b_c', p, n), split(10203, 0) FROM VALUES ('-', -1), ('[-_]', 2), ('[-_]', NULL) AS t(p, n);
SELECT split(s, '-')[0], size(split(s, '[-,]')) FROM logs;

-- Patterns that Java refuses
SELECT 'a' RLIKE '(';
SELECT 'a' RLIKE 'a)';
SELECT 'a' RLIKE '[a';
SELECT 'a' RLIKE '[]';
SELECT 'a' RLIKE '*a';
SELECT 'a' RLIKE 'a**';
SELECT 'a' RLIKE 'a{';
SELECT 'a' RLIKE 'a{2,1}';
SELECT 'a' RLIKE '[z-a]';
SELECT 'a' RLIKE r'\y';
SELECT 'a' RLIKE 'a\\';
SELECT 'a' RLIKE r'\p{Nothing}';
SELECT 'a' RLIKE '(?P<n>a)';
SELECT 'a' RLIKE '(?<n>a)(?<n>b)';
SELECT 'a' RLIKE r'\k<n>';
SELECT split(s, '(') FROM logs;
SELECT regexp_replace(s, '[', '') FROM logs;
SELECT s RLIKE p FROM VALUES ('a', 'a'), ('a', '+') AS t(s, p);

SET spark.sql.ansi.enabled = false;
SELECT regexp_extract('a', '(a)', 2);
SELECT 'a' RLIKE '(';
SELECT regexp_extract('a1', r'(\d)', 'x'), split('a,b', ',', 'x'), 1.50 LIKE '1.5_';
