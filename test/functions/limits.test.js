// Where Partwise's functions refuse, or knowingly answer otherwise than Spark 4.1. docs/sql.md lists the same.
import { describe } from 'vitest';
import { expressionCases, raises } from '../sql-cases.js';

describe('a result beyond the size limits is refused before it is built', () => {
  expressionCases([
    ['sequence(1, 60000000)', raises('COLLECTION_SIZE_LIMIT_EXCEEDED')],
    [
      "sequence(timestamp'2000-01-01', timestamp'2100-01-01', INTERVAL 1 SECOND)",
      raises('COLLECTION_SIZE_LIMIT_EXCEEDED'),
    ],
    ['array_repeat(sequence(1, 10000), 10000)', raises('COLLECTION_SIZE_LIMIT_EXCEEDED')],
    ['array_insert(array(1), -2000000000, 2)', raises('COLLECTION_SIZE_LIMIT_EXCEEDED')],
    ["repeat('ab', 2000000000)", raises('STRING_SIZE_LIMIT_EXCEEDED')],
    ["lpad('a', 2000000000)", raises('STRING_SIZE_LIMIT_EXCEEDED')],
    ["format_string('%2000000000d', 1)", raises('STRING_SIZE_LIMIT_EXCEEDED')],
    ['randstr(2000000000)', raises('STRING_SIZE_LIMIT_EXCEEDED')],
    ["regexp_replace(space(100000), '[ ]', space(100000))", raises('STRING_SIZE_LIMIT_EXCEEDED')],
  ]);
});

describe('deep nesting does not exhaust the stack', () => {
  expressionCases([
    ["json_array_length(repeat('[', 1000) || repeat(']', 1000))", 1],
    ["json_array_length(repeat('[', 100000) || repeat(']', 100000))", null],
    ["'a' RLIKE repeat('(', 100000) || repeat(')', 100000)", raises('INVALID_PARAMETER_VALUE.PATTERN')],
    ["'a' RLIKE repeat('[', 100000) || 'a' || repeat(']', 100000)", raises('INVALID_PARAMETER_VALUE.PATTERN')],
    ["repeat('a', 5000) LIKE repeat('%a', 50) || '%b%'", false],
  ]);
});

describe('what would differ from Java is refused', () => {
  expressionCases([
    [String.raw`'b' RLIKE r'(a)?b\1'`, raises('UNSUPPORTED_FEATURE')],
    [String.raw`'a' RLIKE r'\Ga'`, raises('UNSUPPORTED_FEATURE')],
    ["regexp_extract('ab', '(?:(a)|(b))+', 1)", raises('UNSUPPORTED_FEATURE')],
    ["format_string('%tY', 1L)", raises('UNSUPPORTED_FEATURE')],
    ["from_json('{}', 'a int', map('locale', 'de-DE'))", raises('UNSUPPORTED_FEATURE')],
  ]);
});

describe('deliberate differences', () => {
  expressionCases([
    ["hex(reverse(x'CAFE'))", 'FECA'],
    ["to_json(named_struct('b', 1, 'a', map('z', 1, 'y', 2)), map('sortKeys', 'true'))", '{"a":{"y":2,"z":1},"b":1}'],
    ["format_string('%.2f', 1.555)", '1.56'],
    ['slice(array(1, 2, 3), 2, 2147483647)', [2, 3]],
    [`from_json('{"x":1,"x":2}', 'map<string,int>')`, new Map([['x', 1]])],
    ["parse_url('http://example.com?ab=1', 'QUERY', 'a.')", null],
    ["regexp_replace('😀', '', '-')", '-😀-'],
  ]);
});
