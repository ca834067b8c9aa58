CREATE TEMP VIEW times AS SELECT CAST(s AS TIMESTAMP) AS t FROM VALUES
  ('2020-02-29 13:45:56.123456'), ('1969-12-31 23:59:59.999999'), ('1970-01-01 00:00:00'), ('0081-05-03 01:02:03.05'),
  ('2021-09-05 12:00:00'), ('-0044-03-15 09:00:00'), ('12345-06-07 08:09:10'), (NULL) AS t(s);

-- Writing
SELECT date_format(t, 'yyyy-MM-dd HH:mm:ss'), date_format(t, 'yyyyMMdd'), date_format(t, 'd/M/y H:m:s') FROM times;
SELECT date_format(t, 'y yy yyy yyyy yyyyy yyyyyy') FROM times;
SELECT date_format(t, 'G GG GGG GGGG'), date_format(t, 'yyyy G'), date_format(t, 'y G yy') FROM times;
SELECT date_format(t, 'M MM MMM MMMM'), date_format(t, 'L LL LLL LLLL') FROM times;
SELECT date_format(t, 'Q QQ QQQ QQQQ'), date_format(t, 'q qq qqq qqqq') FROM times;
SELECT date_format(t, 'D DD DDD'), date_format(t, 'E EE EEE EEEE'), date_format(t, 'F') FROM times;
SELECT date_format(t, 'h hh K KK k kk H HH a') FROM times;
SELECT date_format(t, 'S SS SSS SSSS SSSSSS SSSSSSSSS') FROM times;
SELECT date_format(t, 'X XX XXX XXXX XXXXX'), date_format(t, 'x xx xxx xxxx xxxxx'), date_format(t, 'Z ZZZ ZZZZ ZZZZZ O OOOO') FROM times;
SELECT date_format(t, 'VV z zzzz') FROM times;
SELECT date_format(t, "yyyy-MM-dd'T'HH:mm:ss'Z'") AS iso, date_format(t, "h 'o''clock' ''") AS quotes, date_format(t, 'yyyy年M月d日') FROM times;
SELECT date_format(t, 'yyyy[-MM[-dd]]'), date_format(t, ''), date_format(t, NULL), date_format(t, 'yyyy[ HH') FROM times;
SELECT date_format(CAST(t AS DATE), 'dd.MM.yyyy HH'), date_format(CAST(t AS TIMESTAMP_NTZ), 'HH:mm'), date_format('2020-01-02', 'EEEE') FROM times;
SELECT date_format(TIMESTAMP '2020-03-04 05:06:07', p) FROM VALUES ('yyyy'), ('MMM d'), ('yyyy'), ('é H'), (NULL) AS t(p);
SELECT date_format(t, 'yyyy') FROM times WHERE t IS NULL AND t > '2020-01-01';
SELECT date_format(TIMESTAMP '2020-03-04 05:06:07', 'YYYY-MM-dd');
SELECT date_format(TIMESTAMP '2020-03-04 05:06:07', 'w');
SELECT date_format(TIMESTAMP '2020-03-04 05:06:07', 'u');
SELECT date_format(TIMESTAMP '2020-03-04 05:06:07', 'yyyy-MM-ddTHH');
SELECT date_format(TIMESTAMP '2020-03-04 05:06:07', 'MMMMM');
SELECT date_format(TIMESTAMP '2020-03-04 05:06:07', 'ddd');
SELECT date_format(TIMESTAMP '2020-03-04 05:06:07', 'HHH');
SELECT date_format(TIMESTAMP '2020-03-04 05:06:07', 'aa');
SELECT date_format(TIMESTAMP '2020-03-04 05:06:07', 'yyyyyyy');
SELECT date_format(TIMESTAMP '2020-03-04 05:06:07', 'V');
SELECT date_format(TIMESTAMP '2020-03-04 05:06:07', 'n');
SELECT date_format(TIMESTAMP '2020-03-04 05:06:07', "yyyy 'at");
SELECT date_format(TIMESTAMP '2020-03-04 05:06:07', 'yyyy]');
SELECT date_format(TIMESTAMP '2020-03-04 05:06:07', '#yyyy');
SELECT date_format(5, 'yyyy');
SELECT from_unixtime(n), from_unixtime(n, 'yy/M/d h a') FROM VALUES (0L), (-1L), (1600000000L), (253402300800L), (NULL) AS t(n);
SELECT from_unixtime('86400'), from_unixtime(1.9), from_unixtime(1, NULL);

-- Reading
SELECT to_date(s), to_timestamp(s), to_timestamp_ntz(s), to_timestamp_ltz(s) FROM VALUES ('2020-02-29'), ('2020-2-9 1:2:3.5'), ('2020'), ('2020-01-01T10:00:00+02:00'), (NULL) AS t(s);
SELECT to_date(t), to_timestamp(t), to_timestamp_ntz(t), to_timestamp(to_date(t)), to_date(t, 'yyyy'), to_timestamp(t, 'yyyy') FROM times;
SELECT to_timestamp(1600000000), to_timestamp(1.5), to_date(NULL), to_timestamp(NULL), to_date(NULL, 'y'), to_timestamp('2020', NULL);
SELECT to_date(20200304, 'yyyyMMdd');
-- differs, given a pattern and a value that is not text: [["2020-03-04 00:00:00"]]
SELECT to_timestamp(20200304, 'yyyyMMdd');
SELECT to_timestamp_ntz(20200304, 'yyyyMMdd');
SELECT to_timestamp_ntz(20200304);
SELECT try_to_timestamp(5), try_to_timestamp(DATE '2020-01-01');
SELECT to_date(true);
SELECT to_date(DATE '2020-01-01', NULL), to_timestamp(DATE '2020-01-01', 'bb');
SELECT to_timestamp(CAST('NaN' AS DOUBLE));
SELECT to_date(20200304);
SELECT to_date('2020-02-30');
SELECT to_timestamp('noon');
SELECT to_date(s, 'd/M/y') FROM VALUES ('23/5/81'), ('1/12/2006'), ('09/08/7'), ('29/2/2020'), (NULL) AS t(s);
SELECT to_date(s, 'dd/MM/yy') FROM VALUES ('23/05/81'), ('01/01/00'), ('31/12/99') AS t(s);
SELECT to_date(s, 'yyyyMMdd'), to_date(s, 'yMMdd') FROM VALUES ('20200229'), ('00010101'), ('99991231') AS t(s);
SELECT to_timestamp('20200229134556', 'yyyyMMddHHmmss'), to_timestamp('200229', 'yyMMdd'), to_timestamp('945', 'Hmm');
SELECT to_date(s, 'MMM d, yyyy') FROM VALUES ('Jan 5, 2020'), ('DEC 31, 1999'), ('sep 09, 2001') AS t(s);
SELECT to_date(s, 'd MMMM yyyy') FROM VALUES ('5 January 2020'), ('31 MAY 1999'), ('9 september 2001') AS t(s);
SELECT to_date('2020', 'yyyy'), to_date('03', 'MM'), to_date('17', 'dd'), to_date('2020-03', 'yyyy-MM'), to_timestamp('10:30', 'HH:mm');
SELECT to_date('2020-366', 'yyyy-DDD'), to_date('2020-60', 'yyyy-D'), to_date('45', 'DD'), to_date('2020-060 02-29', 'yyyy-DDD MM-dd');
SELECT to_date('0044-03-15 BC', 'yyyy-MM-dd G'), to_date('2020 Anno Domini', 'y GGGG'), to_date('-0044-03-15', 'yyyy-MM-dd'), to_date('+12345-01-01', 'yyyy-MM-dd');
SELECT to_timestamp(s, 'MM/dd/yyyy hh:mm:ss a') FROM VALUES ('01/02/2020 12:00:00 AM'), ('01/02/2020 12:30:00 pm'), ('01/02/2020 01:02:03 PM') AS t(s);
SELECT to_timestamp('24', 'kk'), to_timestamp('11 PM', 'KK a'), to_timestamp('12', 'hh'), to_timestamp('05', 'hh'), to_timestamp('PM', 'a'), to_timestamp('13 PM', 'HH a');
SELECT to_timestamp('30', 'mm'), to_timestamp('30.5', 'ss.S'), to_timestamp('10 30', 'HH ss'), to_timestamp('', '');
SELECT to_timestamp(s, 'yyyy-MM-dd HH:mm:ss.SSSSSS') FROM VALUES ('2020-01-01 00:00:00.1'), ('2020-01-01 00:00:00.123'), ('1969-12-31 23:59:59.999999') AS t(s);
SELECT to_timestamp('00:00:01.123456789', 'HH:mm:ss.SSSSSSSSS'), to_timestamp('9999-12-31 23:59:59.999999', 'yyyy-MM-dd HH:mm:ss.SSSSSS');
SELECT to_timestamp(s, 'yyyy-MM-dd[ HH:mm[:ss][.SSS]]') FROM VALUES ('2020-01-02'), ('2020-01-02 03:04'), ('2020-01-02 03:04:05'), ('2020-01-02 03:04:05.6') AS t(s);
SELECT to_date(s, '[yyyy-MM-dd][dd/MM/yyyy]') FROM VALUES ('2020-01-02'), ('03/04/2021') AS t(s);
SELECT to_timestamp(s, "yyyy-MM-dd'T'HH:mm:ssXXX") AS t FROM VALUES ('2020-01-01T00:00:00Z'), ('2020-01-01t00:00:00+05:30'), ('2020-01-01T00:00:00-08:00') AS t(s);
SELECT to_timestamp('10 +05', 'HH X'), to_timestamp('10 +0530', 'HH X'), to_timestamp('10 -0530', 'HH xx'), to_timestamp('10 +01:02:03', 'HH XXXXX');
SELECT to_timestamp('10/Oct/2000:13:55:36 -0700', 'dd/MMM/yyyy:HH:mm:ss Z'), to_timestamp('10 GMT+8', 'HH O'), to_timestamp('10 GMT-08:00', 'HH ZZZZ'), to_timestamp('10 GMT', 'HH OOOO');
SELECT to_timestamp(s, 'yyyy-MM-dd HH:mm VV') FROM VALUES ('2020-07-01 12:00 America/New_York'), ('2020-07-01 12:00 UTC'), ('2020-07-01 12:00 +02:00'), ('2020-07-01 12:00 Z') AS t(s);
SELECT to_timestamp(s, 'yyyy-MM-dd HH:mm z') FROM VALUES ('2020-01-01 12:00 PST'), ('2020-07-01 12:00 PDT'), ('2020-07-01 12:00 UTC'), ('2020-07-01 12:00 GMT'),
  ('2020-01-01 12:00 EST'), ('2020-07-01 12:00 EST'), ('2020-01-01 12:00 CET'), ('2020-07-01 12:00 CEST'), ('2020-01-01 12:00 JST'), ('2020-01-01 12:00 CST'), ('2020-01-01 12:00 Asia/Tokyo') AS t(s);
SELECT to_date('2020年3月4日', 'yyyy年M月d日'), to_timestamp_ntz('2020-01-01 10 +05', 'yyyy-MM-dd HH X'), to_timestamp_ltz('04.03.2020', 'dd.MM.yyyy');
SELECT to_date(s, p), to_timestamp(s, p) FROM VALUES ('2020-03-04', 'yyyy-MM-dd'), ('4/3/20', 'd/M/yy'), ('2020', NULL) AS t(s, p);
SELECT unix_timestamp(s), to_unix_timestamp(s), unix_timestamp(s, 'y-M-d H:m:s') FROM VALUES ('2020-01-01 00:00:01'), ('1969-12-31 23:59:59'), (NULL) AS t(s);
SELECT unix_timestamp(t), unix_timestamp(CAST(t AS DATE)), to_unix_timestamp(CAST(t AS TIMESTAMP_NTZ), 'yyyy') FROM times;
SELECT unix_timestamp('1969-12-31 23:59:59.5', 'yyyy-MM-dd HH:mm:ss.S'), unix_timestamp(NULL), unix_timestamp(TIMESTAMP '2020-01-01 00:00:00', NULL);
SELECT unix_timestamp('2020-01-01');
SELECT unix_timestamp(5);
SELECT to_date('2020-13-01', 'yyyy-MM-dd');
SELECT to_date('2021-02-29', 'yyyy-MM-dd');
SELECT to_timestamp('２０２０x', 'yyyy-MM');
SELECT to_timestamp('2020-01-01 24:00', 'yyyy-MM-dd HH:mm');
SELECT to_date('2020-1-1', 'yyyy-MM-dd');
SELECT to_date('2020-01-01 10:00', 'yyyy-MM-dd');
SELECT to_date('Mon 2020', 'EEE yyyy');
SELECT to_date('1 2020', 'Q yyyy');
SELECT to_date('2020', 'YYYY');
SELECT try_to_timestamp(s), try_to_timestamp(s, 'yyyy-MM-dd') FROM VALUES ('2020-01-02'), ('2020-02-30'), ('2020-1-2'), ('2020-01-02 '), (' 2020-01-02'), ('2020-01-02 03:04'), (''), ('é'), (NULL) AS t(s);
SELECT try_to_date(s), try_to_date(s, 'd/M/y') FROM VALUES ('2020-01-02'), ('2/1/2020'), ('31/4/2020'), ('x') AS t(s);
SELECT s, p, try_to_timestamp(s, p) FROM VALUES ('12345-01', 'yyyy-MM'), ('+2020-01', 'yyyy-MM'), ('020', 'yyyy'), ('2020', 'yy'), ('5', 'yy'), ('+5', 'y'), ('-5', 'y'), ('-0', 'y'), ('005', 'd'),
  ('-1', 'd'), ('20', 'yyy'), ('2020', 'yyy'), ('2021-366', 'yyyy-DDD'), ('2020-060 03', 'yyyy-DDD MM'), ('0 BC', 'y G'), ('02-29', 'MM-dd') AS t(s, p);
SELECT to_timestamp('999999', 'y');
SELECT s, p, try_to_timestamp(s, p) FROM VALUES ('13', 'hh'), ('00', 'hh'), ('00', 'kk'), ('12', 'KK'), ('13 AM', 'HH a'), ('60', 'ss'), ('1.1234', 's.SSS'), ('1.', 's.SSS'), ('1 2', 'H H'), ('1 1', 'H H'),
  ('January', 'MMM'), ('Jan', 'MMMM'), ('Sept', 'MMM'), ('1 +05:30', 'H X'), ('1 +0530', 'H XXX'), ('1 Z', 'H x'), ('1 Z', 'H Z'), ('1 z', 'H X'), ('1 +19', 'H X'), ('1 Mars/Base', 'H VV'),
  ('20200229134556123', 'yyyyMMddHHmmssSSS'), ('1345561', 'HHmmssS'), ('2020111', 'yyyyMd'), ('13 02', 'HH hh') AS t(s, p);
SELECT try_to_timestamp('2020', 'yyyy-bb');

SET spark.sql.ansi.enabled = false;
SELECT to_date(s), to_timestamp(s), to_timestamp_ntz(s) FROM VALUES ('2020-02-30'), ('x'), (''), ('2020-02-03') AS t(s);
SELECT to_date(s, 'yyyy-MM-dd'), to_timestamp(s, 'yyyy-MM-dd'), to_timestamp_ntz(s, 'yyyy-MM-dd'), unix_timestamp(s, 'yyyy-MM-dd')
  FROM VALUES ('2020-02-30'), ('x'), (''), ('2020-02-03'), ('2020-2-3'), ('2020-02-03 10:00') AS t(s);
SELECT to_date(s, 'd/M/y') FROM VALUES ('23/5/81'), ('31/2/81'), ('23-5-81') AS t(s);
SELECT date_format(s, 'yyyy') FROM VALUES ('2020-02-03'), ('never') AS t(s);
SELECT to_date('2020', 'YYYY');
SELECT to_date(20200304);
SELECT s, to_timestamp(s, "yyyy-MM-dd'T'HH") AS t FROM VALUES ('2020-01-02T03'), ('2020-01-02t03'), ('+12020-01-02T03'), ('-020-01-02T03'), ('2020-01-02T24'), ('2020-00-02T03'), ('2020-01-0xT03'), ('0000-02-29T00') AS t(s);
