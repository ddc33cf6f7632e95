import { queryCases, raises } from '../sql-cases.js';

const events = `CREATE TEMPORARY VIEW events AS SELECT who, timestamp_seconds(at) AS at
  FROM VALUES ('a', 0), ('a', 270), ('a', 270), ('a', 360), ('b', 60), ('b', NULL), ('b', -1) AS t(who, at)`;
const bounds = (span) => `unix_seconds(${span}.start) AS s, unix_seconds(${span}.end) AS e`;

// biome-ignore format: a row to a line would hide the cases
queryCases([
  [`SELECT ${bounds('window')}, count(*) FROM events GROUP BY window(at, '5 minutes') ORDER BY window.start`,
    [[-300, 0, 1], [0, 300, 4], [300, 600, 1]]],
  [`SELECT ${bounds('window')}, count(*) FROM events WHERE who = 'a' GROUP BY window(at, '10 minutes', '5 minutes')`,
    [[-300, 300, 3], [0, 600, 4], [300, 900, 1]]],
  [`SELECT who, ${bounds('window')} FROM (SELECT *, window(at, '1 minute', '1 minute', '-1 second') FROM events) WHERE who = 'b'`,
    [['b', -1, 59], ['b', 59, 119]]],
  [`SELECT ${bounds('window')}, sum(n) FROM (SELECT window, count(*) AS n FROM events GROUP BY window(at, '1 minute'))
    GROUP BY window(window, '1 hour')`,
    [[-3600, 0, 1], [0, 3600, 5]]],
  [`SELECT who, ${bounds('session_window')}, count(*) FROM events GROUP BY who, session_window(at, '90 seconds')`,
    [['a', 0, 90, 1], ['a', 270, 450, 3], ['b', -1, 150, 2]]],
  [`SELECT upper(who) AS u, ${bounds('session_window')} FROM events GROUP BY u, session_window(at, if(who = 'a', '5 minutes', '0 seconds'))`,
    [['A', 0, 660]]],
  ["SELECT window(at, '1 month') FROM events", raises('CANNOT_PARSE_INTERVAL')],
  ["SELECT window(at, 'soon') FROM events", raises('CANNOT_PARSE_INTERVAL')],
  ["SELECT window(at, '0 days') FROM events", raises('DATATYPE_MISMATCH.VALUE_OUT_OF_RANGE')],
  ["SELECT window(at, '1 day', '2 days') FROM events", raises('DATATYPE_MISMATCH.PARAMETER_CONSTRAINT_VIOLATION')],
  ["SELECT window(at, '1 day'), window(at, '2 days') FROM events", raises('MULTIPLE_TIME_WINDOWS')],
], { setup: [events] });
