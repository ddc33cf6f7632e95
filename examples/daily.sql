-- One day of the job. Running it again replaces that day, and leaves the others alone.
CREATE TABLE IF NOT EXISTS visits (id bigint, site string, country string, slow_requests int, day date)
  USING parquet PARTITIONED BY (day);
CREATE TABLE IF NOT EXISTS bad_lines (line string, file string, day date) USING json PARTITIONED BY (day);

CREATE OR REPLACE TEMPORARY FUNCTION is_slow(ms int) RETURN ms > 500;

INSERT OVERWRITE bad_lines PARTITION (day = :day)
SELECT _corrupt_record, _metadata.file_name FROM logs WHERE day = :day AND _corrupt_record IS NOT NULL;

INSERT OVERWRITE visits PARTITION (day = :day)
SELECT id, lower(trim(logs.site)), country, size(filter(requests, ms -> is_slow(ms)))
FROM logs LEFT JOIN sites ON lower(trim(logs.site)) = sites.site
WHERE day = :day AND _corrupt_record IS NULL
QUALIFY row_number() OVER (PARTITION BY id ORDER BY sent DESC) = 1;
