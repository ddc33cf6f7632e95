-- For the shell: npx partwise sql -f examples/report.sql --param top=3
CREATE TEMPORARY VIEW orders AS SELECT * FROM 'examples/data/orders.csv';

SELECT name, country, count(*) AS orders, sum(aggregate(quantities, 0L, (n, q) -> n + q)) AS units
FROM orders JOIN 'examples/data/customers.jsonl' USING (customer_id)
GROUP BY ALL
ORDER BY units DESC
LIMIT :top;

SELECT tag, round(sum(total), 2) AS total
FROM orders LATERAL VIEW explode(tags) AS tag
GROUP BY tag
ORDER BY total DESC;
