-- Instants around the two changes of New York's clocks in 2020, and some far from them.
CREATE TEMP VIEW instants AS SELECT CAST(s AS TIMESTAMP) AS t FROM VALUES
  ('2020-03-07 07:30:00Z'), ('2020-03-08 06:59:59.999999Z'), ('2020-03-08 07:00:00Z'), ('2020-03-09 03:30:00Z'),
  ('2020-10-31 05:30:00Z'), ('2020-11-01 05:30:00Z'), ('2020-11-01 06:30:00Z'), ('2020-11-02 06:30:00Z'),
  ('2020-07-01 02:00:00Z'), ('1800-01-01 00:00:00Z'), ('2500-07-01 00:00:00Z'), (NULL) AS t(s);
CREATE TEMP VIEW clocks AS SELECT s, CAST(s AS TIMESTAMP_NTZ) AS l FROM VALUES
  ('2020-03-08 01:59:59'), ('2020-03-08 02:30:00'), ('2020-03-08 03:00:00'), ('2020-11-01 01:30:00'), ('2020-07-01 12:00:00'), (NULL) AS t(s);
CREATE TEMP VIEW zones AS SELECT z FROM VALUES
  ('UTC'), ('Asia/Kolkata'), ('Australia/Lord_Howe'), ('+05:45'), ('-08'), ('GMT+1'), ('PST'), ('EST'), ('IST'), ('BST'), ('CET'), ('Etc/GMT+5'), ('Z'), (NULL) AS t(z);

SELECT current_timezone();
SELECT from_utc_timestamp(t, 'America/New_York'), to_utc_timestamp(t, 'America/New_York') FROM instants;
SELECT from_utc_timestamp(s, 'America/New_York'), to_utc_timestamp(s, 'America/New_York'), to_utc_timestamp(l, 'Europe/London') FROM clocks;
SELECT z, from_utc_timestamp('2020-07-01 12:00:00', z), to_utc_timestamp(DATE '2020-01-01', z) FROM zones;
SELECT from_utc_timestamp(t, NULL), to_utc_timestamp(NULL, 'UTC') FROM instants;
SELECT from_utc_timestamp(TIMESTAMP '2020-01-01 00:00:00', 'Mars/Base');
SELECT to_utc_timestamp(TIMESTAMP '2020-01-01 00:00:00', '+19:00');
SELECT from_utc_timestamp(TIMESTAMP '2020-01-01 00:00:00', '');
SELECT from_utc_timestamp(1, 'UTC');
SELECT convert_timezone('America/New_York', 'Europe/Berlin', l), convert_timezone('Asia/Tokyo', l) FROM clocks;
SELECT z, convert_timezone(z, 'UTC', '2020-07-01 12:00:00'), convert_timezone('UTC', z, DATE '2020-01-01') FROM zones;
SELECT convert_timezone('UTC', 'Nowhere', TIMESTAMP_NTZ '2020-01-01 00:00:00');
SELECT z, make_timestamp(2020, 7, 1, 12, 0, 0, z), make_timestamp_ltz(2020, 1, 1, 12, 0, 0.5, z) FROM zones;
SELECT make_timestamp(2020, 7, 1, 12, 0, 0, 'Nowhere');
SELECT to_utc_timestamp('2011-12-30 12:00:00', 'Pacific/Apia'), from_utc_timestamp('2011-12-30 10:00:00', 'Pacific/Apia');

SET spark.sql.session.timeZone = America/New_York;
SELECT current_timezone(), current_date() = to_date(now()), localtimestamp() = CAST(now() AS TIMESTAMP_NTZ);
SELECT unix_micros(t), year(t), month(t), day(t), hour(t), minute(t), second(t) FROM instants;
SELECT unix_micros(t), dayofweek(t), dayofyear(t), to_date(t), last_day(t), EXTRACT(SECOND FROM t), EXTRACT(HOUR FROM t) FROM instants;
SELECT hour(l), hour(s), day(l), EXTRACT(HOUR FROM l), date_format(l, 'HH:mm') FROM clocks;
SELECT unix_seconds(date_trunc('hour', t)), unix_seconds(date_trunc('day', t)), date_trunc('week', t), date_trunc('minute', t) FROM instants;
SELECT date_format(t, 'yyyy-MM-dd HH:mm:ss XXXXX'), date_format(t, 'X x Z O OOOO VV') FROM instants;
SELECT date_format(t, 'HH:mm z zzzz') FROM instants WHERE year(t) = 2020;
SELECT from_unixtime(unix_seconds(t)), unix_timestamp(t), unix_timestamp(to_date(t)) FROM instants;
SELECT unix_timestamp(s), unix_timestamp(l), unix_seconds(to_timestamp(s, 'yyyy-MM-dd HH:mm:ss')), to_timestamp_ntz(s, 'yyyy-MM-dd HH:mm:ss') FROM clocks;
SELECT to_timestamp(l), to_timestamp_ltz(l), to_timestamp_ntz(l, 'y'), unix_micros(l) FROM clocks;
SELECT unix_seconds(l), unix_millis(l) FROM clocks;
-- differs, given a pattern and a value that is not text: [["2020-07-01 01:00:00","2020-07-01"]]
SELECT to_timestamp(l, 'y'), to_date(l, 'y') FROM VALUES (TIMESTAMP_NTZ '2020-07-01 01:00:00') AS t(l);
SELECT to_timestamp_ntz(t), to_timestamp(t, 'y'), to_date(t, 'y'), to_timestamp(to_date(t), 'y') FROM instants;
-- differs, given a pattern and a value that is not text: [["2020-07-01 01:00:00","2020-07-01 00:00:00"]]
SELECT to_timestamp_ntz(t, 'y'), to_timestamp_ntz(to_date(t), 'y') FROM VALUES (TIMESTAMP '2020-07-01 01:00:00') AS t(t);
SELECT to_date('2020-01-01 01:00 +09:00', 'yyyy-MM-dd HH:mm XXX'), to_date('2020-01-01 01:00:00+09:00');
SELECT unix_seconds(make_timestamp(2020, m, d, h, 30, 0)), make_timestamp_ntz(2020, m, d, h, 30, 0) FROM VALUES (3, 8, 2), (11, 1, 1), (7, 1, 0) AS t(m, d, h);
SELECT unix_micros(t), unix_micros(t + INTERVAL 1 DAY), unix_micros(t + INTERVAL 24 HOURS), unix_micros(t + INTERVAL 23 HOURS) FROM instants;
SELECT unix_micros(t), unix_micros(t - INTERVAL 1 DAY), unix_micros(t - INTERVAL 25 HOURS), unix_micros(t - INTERVAL 30 MINUTES) FROM instants;
SELECT unix_micros(t), unix_micros(t + INTERVAL 0 MONTHS), unix_micros(t + INTERVAL 1 MONTH), unix_micros(t - INTERVAL 1 YEAR) FROM instants;
SELECT unix_micros(t), unix_micros(t + INTERVAL 238 DAYS), unix_micros(t - INTERVAL 6 MONTHS), unix_micros(t + INTERVAL 200 DAYS) FROM instants;
SELECT unix_seconds(TIMESTAMP '2020-12-01 01:30:00' - INTERVAL 1 MONTH) AS a, unix_seconds(TIMESTAMP '2020-10-01 01:30:00' + INTERVAL 1 MONTH) AS b;
SELECT l + INTERVAL 1 DAY, l + INTERVAL 1 HOUR, l - INTERVAL 1 MONTH, s + INTERVAL 1 HOUR FROM clocks;
SELECT DATE '2020-03-08' + INTERVAL 3 HOURS, DATE '2020-03-08' + INTERVAL 1 DAY, DATE '2020-11-01' + INTERVAL 24 HOURS;
SELECT unix_micros(t), unix_micros(timestampadd(DAY, 1, t)), unix_micros(timestampadd(HOUR, 24, t)), unix_micros(timestampadd(HOUR, 1, t)) FROM instants;
SELECT unix_micros(t), unix_micros(timestampadd(WEEK, -1, t)), unix_micros(timestampadd(MONTH, 1, t)), unix_micros(timestampadd(MINUTE, -1500, t)) FROM instants;
SELECT timestampadd(HOUR, 1, l), timestampadd(DAY, 1, l) FROM clocks;
SELECT t - TIMESTAMP '2020-03-07 12:00:00', TIMESTAMP '2020-11-01 00:00:00' - t, t - DATE '2020-03-08' FROM instants;
SELECT l - TIMESTAMP_NTZ '2020-03-08 00:00:00', l - TIMESTAMP '2020-03-08 00:00:00', l - DATE '2020-03-08' FROM clocks;
SELECT timestampdiff(HOUR, TIMESTAMP '2020-03-07 12:00:00', t), timestampdiff(DAY, TIMESTAMP '2020-03-07 23:30:00', t), timestampdiff(MINUTE, t, '2020-11-01 00:00:00') FROM instants;
SELECT timestampdiff(MINUTE, TIMESTAMP_NTZ '2020-03-08 00:00:00', l), months_between(l, '2020-01-01') FROM clocks;
SELECT months_between(t, TIMESTAMP '2020-01-15 12:00:00'), datediff(t, '2020-03-08') FROM instants;
SELECT from_utc_timestamp(t, 'Asia/Tokyo'), to_utc_timestamp(t, 'Asia/Tokyo'), convert_timezone('UTC', t) FROM instants;
SELECT convert_timezone('UTC', l) FROM clocks;
SELECT hour(t), count(*) FROM instants GROUP BY hour(t);

-- Here the clocks skipped midnight.
SET spark.sql.session.timeZone = America/Sao_Paulo;
SELECT to_date('2018-11-04', 'yyyy-MM-dd'), to_timestamp('2018-11-04', 'yyyy-MM-dd'), hour(DATE '2018-11-04'), unix_timestamp(DATE '2018-11-04');
SELECT date_trunc('day', TIMESTAMP '2018-11-04 12:00:00'), TIMESTAMP '2018-11-03 00:30:00' + INTERVAL 1 DAY, months_between('2018-11-04 12:00:00', '2018-01-01');

SET spark.sql.session.timeZone = Asia/Kathmandu;
SELECT hour(t), minute(t), second(t), date_trunc('hour', t), date_format(t, 'X XX xxx O') FROM instants;

SET spark.sql.session.timeZone = Europe/Berlin;
SELECT date_format(t, 'z zzzz') FROM instants WHERE year(t) = 2020;

SET spark.sql.session.timeZone = -03:30;
SELECT current_timezone(), hour(t), day(t), date_format(t, 'VV z XXX'), t + INTERVAL 1 DAY FROM instants;

SET spark.sql.ansi.enabled = false;
SELECT from_utc_timestamp(TIMESTAMP '2020-01-01 00:00:00', 'Mars/Base');
SELECT make_timestamp(2020, 7, 1, 12, 0, 0, 'Nowhere');
SELECT from_utc_timestamp('never', 'UTC'), convert_timezone('UTC', 'UTC', 'never');
