// Queries on which the engine once differed from Spark 4.1, with Spark's answers.
import { expressionCases } from '../sql-cases.js';

expressionCases([
  ["hex(initcap('İı ẞ ŉa ᾀa ᾷ'))", 'C4B0C4B120E1BA9E20CABC4E6120E1BE886120CE91CD82CD85'],
  ["initcap('ⴁΣ ა')", 'Ⴁς ა'],
]);
