// What TPC-H lacks, over its tables. Each gives few rows, so that handing them over takes no time.
const same = (id, title, sql) => ({ id, title, sql, duckdb: [sql] });

const percentiles = (name) =>
  `SELECT l_shipmode, ${name}(CAST(l_extendedprice AS double), 0.5), ${name}(CAST(l_extendedprice AS double), 0.99)
  FROM lineitem GROUP BY l_shipmode ORDER BY l_shipmode`;

export const extraQueries = [
  same(
    'sort',
    'a full sort',
    `SELECT l_orderkey, l_linenumber, l_extendedprice, l_shipmode FROM lineitem
    ORDER BY l_shipdate, l_extendedprice DESC, l_orderkey, l_linenumber LIMIT 10 OFFSET 5900000`,
  ),
  same(
    'rank',
    'a rank for every row',
    `SELECT sum(place), max(place) FROM (
      SELECT rank() OVER (PARTITION BY l_suppkey ORDER BY l_extendedprice DESC) AS place FROM lineitem)`,
  ),
  same(
    'top',
    'the first three rows of each group',
    `SELECT count(*), sum(l_extendedprice) FROM (
      SELECT l_extendedprice, row_number() OVER (PARTITION BY l_partkey ORDER BY l_extendedprice DESC) AS place FROM lineitem)
    WHERE place <= 3`,
  ),
  same(
    'sliding',
    'a sliding window',
    `SELECT max(recent), sum(recent) FROM (
      SELECT sum(o_totalprice) OVER (PARTITION BY o_clerk ORDER BY o_orderdate, o_orderkey ROWS 30 PRECEDING) AS recent
      FROM orders)`,
  ),
  same(
    'whole',
    'an aggregate over a whole partition',
    `SELECT count(*) FROM (
      SELECT l_extendedprice, max(l_extendedprice) OVER (PARTITION BY l_suppkey) AS most FROM lineitem)
    WHERE 2 * l_extendedprice > most`,
  ),
  same(
    'rollup',
    'ROLLUP',
    `SELECT l_returnflag, l_shipmode, year(l_shipdate) AS shipped, sum(l_extendedprice), count(*) FROM lineitem
    GROUP BY ROLLUP (l_returnflag, l_shipmode, year(l_shipdate)) ORDER BY 1 NULLS FIRST, 2 NULLS FIRST, 3 NULLS FIRST`,
  ),
  { id: 'percentile', title: 'percentiles', sql: percentiles('percentile'), duckdb: [percentiles('quantile_cont')] },
  same(
    'star',
    'a join of eight tables',
    `SELECT r_name, p_mfgr, year(o_orderdate) AS ordered, sum(l_extendedprice - ps_supplycost * l_quantity) AS margin
    FROM lineitem, partsupp, orders, customer, part, supplier, nation, region
    WHERE ps_partkey = l_partkey AND ps_suppkey = l_suppkey AND o_orderkey = l_orderkey AND c_custkey = o_custkey
      AND p_partkey = l_partkey AND s_suppkey = l_suppkey AND n_nationkey = c_nationkey AND r_regionkey = n_regionkey
      AND p_size < 20 AND c_mktsegment <> 'BUILDING' AND s_acctbal > 0 AND o_orderdate >= DATE '1994-01-01'
    GROUP BY r_name, p_mfgr, year(o_orderdate) ORDER BY 1, 2, 3`,
  ),
  same(
    'cte',
    'a CTE used three times',
    `WITH monthly AS (
      SELECT l_suppkey AS supplier, 12 * year(o_orderdate) + month(o_orderdate) AS period, sum(l_extendedprice) AS sold
      FROM lineitem JOIN orders ON o_orderkey = l_orderkey GROUP BY 1, 2)
    SELECT count(*), sum(b.sold) FROM monthly a, monthly b, monthly c
    WHERE a.supplier = b.supplier AND a.period = b.period - 1 AND c.supplier = b.supplier AND c.period = b.period + 1
      AND b.sold > a.sold + c.sold`,
  ),
  same(
    'range',
    'a range join',
    `SELECT count(*), sum(s_acctbal) FROM customer JOIN supplier ON c_acctbal BETWEEN s_acctbal - 5 AND s_acctbal + 5`,
  ),
];
