/** Small views with repeated and NULL keys. */
export const setup = [
  `CREATE TEMP VIEW l AS VALUES (1, 10, 'a'), (1, 20, 'b'), (2, 30, 'a'), (4, NULL, 'c'), (NULL, 50, NULL) t(k, v, s)`,
  `CREATE TEMP VIEW r AS VALUES (1, 5, 'a'), (1, 7, 'a'), (2, NULL, 'b'), (NULL, 1, 'c'), (6, 2, NULL) t(k, w, t)`,
  'CREATE TEMP VIEW keys AS VALUES 1, 2, 4, NULL t(k)',
  `CREATE TEMP VIEW n AS VALUES
    (1, named_struct('a', 1, 'b', 'x'), array(named_struct('p', 1, 'q', 'u'), named_struct('p', 2, 'q', 'v')), array(1, 2)),
    (2, NULL, NULL, array()) t(id, st, ar, xs)`,
];
