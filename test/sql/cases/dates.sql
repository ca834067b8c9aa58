CREATE TEMP VIEW days AS SELECT CAST(s AS DATE) AS d, n FROM VALUES
  ('2020-02-29', 1), ('2021-01-03', -1), ('1969-12-31', 12), ('0001-01-01', 0), ('1582-10-10', 400), ('9999-12-31', -13),
  ('2024-12-30', 2), ('2019-01-31', 1), ('-0044-03-15', 7), ('2000-02-28', NULL), (NULL, 3) AS t(s, n);
CREATE TEMP VIEW times AS SELECT CAST(s AS TIMESTAMP) AS t, CAST(s AS TIMESTAMP_NTZ) AS l, s FROM VALUES
  ('2020-02-29 13:45:56.123456'), ('1969-12-31 23:59:59.999999'), ('1970-01-01 00:00:00'), ('0001-01-01 01:02:03.5'),
  ('9999-12-31 23:59:59.999999'), ('2021-01-03 12:00:00'), (NULL) AS t(s);
CREATE TEMP VIEW spans AS SELECT CAST(a AS TIMESTAMP) AS a, CAST(b AS TIMESTAMP) AS b FROM VALUES
  ('2020-01-31 10:00:00', '2020-02-29 09:00:00'), ('2020-01-31 10:00:00', '2020-03-31 10:00:00'),
  ('2020-03-31 10:00:00', '2020-01-31 10:00:01'), ('1997-02-28 10:30:00', '1996-10-30 00:00:00'),
  ('2019-02-28 00:00:00', '2020-02-29 23:00:00'), ('1969-12-31 23:59:59.5', '1970-01-01 00:00:00.4'),
  ('0001-01-01 00:00:00', '9999-12-31 23:59:59.999999'), ('2020-01-15 12:00:00', '2021-01-15 11:59:59'),
  ('2020-01-01 00:00:00', NULL) AS t(a, b);

-- Fields
SELECT d, year(d), quarter(d), month(d), day(d), dayofmonth(d) FROM days;
SELECT d, dayofweek(d), weekday(d), dayofyear(d), weekofyear(d) FROM days;
SELECT d, dayname(d), monthname(d) FROM days;
SELECT d, hour(d), minute(d), second(d) FROM days;
SELECT year(t), month(t), day(t), hour(t), minute(t), second(t) FROM times;
SELECT year(l), month(l), day(l), hour(l), minute(l), second(l) FROM times;
SELECT year(s), month(s), day(s), hour(s), minute(s), second(s) FROM times;
SELECT year(NULL), hour(NULL), dayname(NULL), weekofyear(NULL);
SELECT year(d), hour(d) FROM days WHERE n > 1000;
SELECT year(d), count(*) FROM days GROUP BY year(d);
SELECT weekofyear(d) FROM VALUES (DATE '2015-12-31'), (DATE '2016-01-03'), (DATE '2016-01-04'), (DATE '2018-12-31'), (DATE '2021-01-01') AS t(d);
SELECT year('yesterday?');
SELECT hour('25:00');
SELECT year(2020);
SELECT hour(1.5);
SELECT month(true);
SELECT year();
SELECT year(DATE '2020-01-01', 1);

-- extract
SELECT EXTRACT(YEAR FROM d), EXTRACT(YEAROFWEEK FROM d), EXTRACT(quarter FROM d), EXTRACT(MONTH FROM d), EXTRACT(WEEK FROM d) FROM days;
SELECT EXTRACT(DAY FROM d), EXTRACT(DOW FROM d), EXTRACT(DOW_ISO FROM d), EXTRACT(DOY FROM d), EXTRACT(SECOND FROM d) FROM days;
SELECT EXTRACT(YEAR FROM t), EXTRACT(HOUR FROM t), EXTRACT(MINUTE FROM t), EXTRACT(SECOND FROM t) FROM times;
SELECT EXTRACT(DAY FROM l), EXTRACT(HOUR FROM l), EXTRACT(SECOND FROM l), EXTRACT(MONTH FROM s), EXTRACT(SECOND FROM s) FROM times;
SELECT date_part('y', t), date_part('YRS', t), date_part('qtr', t), date_part('mons', t), date_part('w', t), date_part('d', t) FROM times;
SELECT datepart('dayofweek', t), datepart('dayofweek_iso', t), datepart('hr', t), datepart('m', t), datepart('secs', t) FROM times;
SELECT date_part(NULL, t), date_part('year', NULL), date_part('second', NULL) FROM times;
SELECT EXTRACT(CENTURY FROM DATE '2020-01-01');
SELECT date_part('epoch', TIMESTAMP '2020-01-01 00:00:00');
SELECT date_part(s, t) FROM times;
SELECT EXTRACT(YEAR FROM 5);

-- Days and months
SELECT date_add(d, n), date_sub(d, n), dateadd(d, 1) FROM days;
SELECT date_add(t, 1), date_sub(l, 1), date_add(s, 1Y), date_sub(s, 300S) FROM times;
SELECT date_add(DATE '2020-01-01', '3'), date_add(NULL, 1), date_add(DATE '2020-01-01', NULL);
SELECT date_add(DATE '2020-01-01', 1L);
SELECT date_add(DATE '2020-01-01', 1.5);
SELECT date_add(DATE '2020-01-01', 'x');
-- differs, A date moved beyond the range: ARITHMETIC_OVERFLOW
SELECT date_add(DATE '2020-01-01', 2147483647);
SELECT d + n, n + d, d - n, d + 1Y FROM days;
SELECT DATE '2020-01-01' + 1L;
SELECT DATE '2020-01-01' + 1.0;
SELECT 1 - DATE '2020-01-01';
SELECT DATE '2020-01-01' + DATE '2020-01-01';
SELECT DATE '2020-01-01' * 2;
SELECT TIMESTAMP '2020-01-01 00:00:00' + 1;
SELECT datediff(d, DATE '2020-01-01'), date_diff('2020-01-01', d) FROM days;
SELECT datediff(b, a), datediff(a, NULL) FROM spans;
SELECT datediff(1, 2);
SELECT add_months(d, n), add_months(d, -1), add_months(d, 12) FROM days;
SELECT add_months(t, 1), add_months(s, '2'), add_months(l, 1.9), add_months(t, 1L) FROM times;
SELECT add_months(DATE '2020-01-01', 2147483647);
SELECT months_between(a, b), months_between(b, a, false), months_between(a, b, true) FROM spans;
SELECT months_between(d, '2020-03-31'), months_between(d, d), months_between(d, d, NULL) FROM days;
SELECT last_day(d), last_day(add_months(d, 1)) FROM days;
SELECT last_day(t), last_day(s) FROM times;
SELECT next_day(d, 'Mon'), next_day(d, 'SATURDAY'), next_day(d, 'th'), next_day(d, NULL) FROM days;
SELECT next_day(DATE '2020-01-01', w) FROM VALUES ('su'), ('Tue'), ('wednesday'), ('FR'), (NULL) AS t(w);
SELECT next_day(DATE '2020-01-01', 'Mö');

-- Truncation
SELECT trunc(d, 'year'), trunc(d, 'QUARTER'), trunc(d, 'mm'), trunc(d, 'week') FROM days;
SELECT trunc(t, 'YY'), trunc(s, 'mon'), trunc(l, 'yyyy'), trunc(t, NULL) FROM times;
SELECT trunc(DATE '2020-05-17', u) FROM VALUES ('year'), ('Month'), ('week'), (NULL) AS t(u);
-- differs, with an unknown unit: INVALID_ARGUMENT
SELECT trunc(DATE '2020-05-17', 'day');
SELECT date_trunc('year', t), date_trunc('quarter', t), date_trunc('MONTH', t), date_trunc('week', t), date_trunc('dd', t) FROM times;
SELECT date_trunc('hour', t), date_trunc('minute', l), date_trunc('second', s), date_trunc('millisecond', t), date_trunc('microsecond', t) FROM times;
SELECT date_trunc('month', d), date_trunc(NULL, d) FROM days;
SELECT date_trunc(u, TIMESTAMP '2020-05-17 10:11:12.345678') FROM VALUES ('year'), ('Hour'), ('week'), (NULL) AS t(u);
-- differs, with an unknown unit: INVALID_ARGUMENT
SELECT date_trunc('fortnight', TIMESTAMP '2020-05-17 10:11:12');

-- Units
SELECT timestampadd(YEAR, 1, t), timestampadd(QUARTER, -1, t), timestampadd(MONTH, 13, t), timestampadd(WEEK, 2, t) FROM times;
SELECT timestampadd(DAY, -1, l), timestampadd(DAYOFYEAR, 366, l), timestampadd(HOUR, 25, l), timestampadd(MINUTE, -61, s) FROM times;
SELECT timestampadd(SECOND, 1, t), timestampadd(MILLISECOND, 1, t), timestampadd(MICROSECOND, 3000000000, t) FROM times;
SELECT timestampadd(MONTH, n, d), dateadd(DAY, n, d), date_add(HOUR, n, d) FROM days;
SELECT timestampadd(day, 1, DATE '2020-01-01') AS a, timestampadd(Hour, 1, DATE '2020-01-01') AS b;
SELECT timestampadd(DAY, 1.9, DATE '2020-01-01'), timestampadd(DAY, '2', DATE '2020-01-01'), timestampadd(DAY, NULL, NULL);
SELECT timestampadd(YEAR, 1000000, TIMESTAMP '2020-01-01 00:00:00');
SELECT timestampadd(DAY, 9000000000000000000, TIMESTAMP '2020-01-01 00:00:00');
SELECT timestampadd(HOUR, 9000000000000, TIMESTAMP '2020-01-01 00:00:00');
SELECT timestampadd(DAY, 1, 5);
SELECT timestampdiff(YEAR, a, b), timestampdiff(QUARTER, a, b), timestampdiff(MONTH, a, b), timestampdiff(WEEK, a, b) FROM spans;
SELECT timestampdiff(DAY, a, b), timestampdiff(HOUR, a, b), timestampdiff(MINUTE, a, b), timestampdiff(SECOND, a, b) FROM spans;
SELECT timestampdiff(MILLISECOND, a, b), timestampdiff(MICROSECOND, a, b), datediff(MONTH, b, a), date_diff(DAY, b, a) FROM spans;
SELECT timestampdiff(day, d, '2020-01-01') AS a, timestampdiff(MONTH, d, TIMESTAMP_NTZ '2020-01-01 00:00:00') FROM days;

-- Making dates and timestamps
SELECT make_date(y, m, d) FROM VALUES (2020, 2, 29), (-44, 3, 15), (12345, 1, 1), (NULL, 1, 1), (1, 1, 1) AS t(y, m, d);
SELECT make_date('2020', 1L, 2.9);
SELECT make_date(2021, 2, 29);
SELECT make_date(2021, 13, 1);
SELECT make_date(99999999, 1, 1);
SELECT make_timestamp(2020, 2, 29, h, m, s), make_timestamp_ntz(2020, 2, 29, h, m, s), make_timestamp_ltz(2020, 2, 29, h, m, s)
  FROM VALUES (1, 2, 3.456789), (23, 59, 60), (0, 0, 0), (NULL, 1, 1) AS t(h, m, s);
SELECT make_timestamp(1969, 12, 31, 23, 59, 59.5D), make_timestamp(2020, 1, 1, 0, 0, '1.25'), make_timestamp(9999, 1, 1, 0, 0, 1);
SELECT make_timestamp(2020, 1, 1, 24, 0, 0);
SELECT make_timestamp(2020, 1, 1, 0, 0, 60.5);
SELECT make_timestamp(2020, 1, 1, 0, 0, -1);
SELECT make_timestamp_ntz(2020, 2, 30, 0, 0, 0);
SELECT make_timestamp(300000, 1, 1, 0, 0, 0);
SELECT try_make_timestamp(2020, 2, d, 0, 0, 0), try_make_timestamp_ntz(2020, 2, d, 0, 0, 0), try_make_timestamp_ltz(2020, 2, d, 0, 0, 0) FROM VALUES (29), (30) AS t(d);

-- Counts since 1970
SELECT unix_seconds(t), unix_millis(t), unix_micros(t) FROM times;
SELECT unix_date(d), date_from_unix_date(n), date_from_unix_date(unix_date(d)) FROM days;
SELECT unix_seconds(NULL), unix_date(NULL), timestamp_seconds(NULL), timestamp_millis(NULL), date_from_unix_date('3');
SELECT unix_seconds(DATE '2020-01-01');
SELECT unix_micros(TIMESTAMP_NTZ '2020-01-01 00:00:00');
SELECT unix_millis('2020-01-01');
SELECT unix_date(TIMESTAMP '2020-01-01 00:00:00');
SELECT timestamp_seconds(n), timestamp_millis(n), timestamp_micros(n) FROM VALUES (0L), (-1L), (1600000000L), (253402300799L), (NULL) AS t(n);
SELECT timestamp_seconds(x) FROM VALUES (1.5), (-0.000001), (1230219000.123) AS t(x);
SELECT timestamp_seconds(x), timestamp_seconds(CAST(x AS FLOAT)) FROM VALUES (1.5D), (-1.0000005D), (CAST('NaN' AS DOUBLE)), (CAST('Infinity' AS DOUBLE)) AS t(x);
SELECT timestamp_seconds(0.1234567);
-- differs, A number too large for `TIMESTAMP`: ARITHMETIC_OVERFLOW
SELECT timestamp_seconds(1e30);
SELECT timestamp_seconds(9223372036854775807);
SELECT timestamp_millis(9223372036854775807);
SELECT timestamp_micros(9223372036854775807), timestamp_micros(-9223372036854775807);
SELECT timestamp_millis(1.5);
SELECT timestamp_seconds('1');

-- The clock
SELECT current_timestamp() = now(), current_date() = curdate(), current_date = CAST(current_timestamp AS DATE), year(localtimestamp()) > 2000;
SELECT count(DISTINCT current_timestamp()) AS n, max(abs(unix_timestamp() - unix_seconds(now()))) AS gap FROM days;
SELECT now(), current_timestamp(), current_date(), curdate(), localtimestamp(), unix_timestamp() FROM days WHERE n > 1000;

SET spark.sql.ansi.enabled = false;
SELECT year(s), hour(s), date_add(s, 1), last_day(s), datediff(s, '2020-01-01') FROM VALUES ('2020-03-04 05:06:07'), ('2020-02-30'), (''), ('日付') AS t(s);
SELECT next_day(DATE '2020-01-01', w) FROM VALUES ('su'), ('Mö'), ('') AS t(w);
SELECT make_date(y, m, d) FROM VALUES (2020, 2, 29), (2021, 2, 29), (2021, 0, 1), (2021, 1, -1) AS t(y, m, d);
SELECT make_timestamp(2020, 1, 1, h, 0, s), make_timestamp_ntz(2020, 1, 1, h, 0, s) FROM VALUES (24, 0), (1, 61), (1, 60), (-1, 0), (1, -0.5) AS t(h, s);
SELECT date_add(DATE '2020-01-01', '3'), date_sub(DATE '2020-01-01', '3');
SELECT date_add(DATE '2020-01-01', 1L);
SELECT timestampadd(YEAR, 1000000, TIMESTAMP '2020-01-01 00:00:00');
SELECT timestamp_seconds(9223372036854775807);
SELECT year(2020);
SELECT to_date(s) FROM VALUES ('2020-01-02 03:04:05'), ('2020-01-02T'), ('2020-01-02 x'), ('2020-01-02x'), ('2020-01-023'), ('2020-02-30 00:00:00'), ('2020-01-02 ') AS t(s);
SELECT to_timestamp(s) FROM VALUES ('2020-01-02T'), ('2020-01-02 3'), ('2020-01-02 03:04:05 PST'), ('2020-01-02 03:04:05.1234567'), ('2020-01-02 03:04:05+1:30'), ('2020-01-02 03:04Z'), ('2020-01-02 03:04:05+01:3') AS t(s);
-- differs, a time zone's id may be in the wrong case: [["2020-01-02 03:04:05"]]
SELECT to_timestamp('2020-01-02 03:04:05 utc');
SELECT year(d), weekofyear(d), dayofweek(d), dayofyear(d), trunc(d, 'month') FROM VALUES (DATE '+5000000-12-31'), (DATE '-5000000-01-01') AS t(d);
SELECT hour(t), second(t), year(t), unix_millis(t), date_format(t, 'y-MM-dd HH:mm:ss.SSSSSS') FROM VALUES (timestamp_micros(9223372036854775807)), (timestamp_micros(-9223372036854775807)) AS t(t);
SELECT timestampadd(MILLISECOND, 15000000000001, timestamp_micros(-8000000000000001)) AS t;
