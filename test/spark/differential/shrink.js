import { sqlOf } from './expressions.js';

const childrenOf = (node) => node.parts.filter((part) => typeof part !== 'string');
const descendantsOf = (node) => childrenOf(node).flatMap((child) => [child, ...descendantsOf(child)]);

/** The trees with one cut: an optional part left out, or a value replaced by a part of it. Larger cuts come first. */
function* cutsOf(node) {
  if (node.isOptional) yield { parts: [] };
  if (node.type) yield* descendantsOf(node).filter(({ type }) => type === node.type);
  for (const [i, part] of node.parts.entries()) {
    if (typeof part === 'string') continue;
    // A result column may become any of its parts, whatever their type.
    const lifted = node.isOptional && node.parts[0] === ', ' ? childrenOf(part) : [];
    for (const cut of [...lifted, ...cutsOf(part)]) yield { ...node, parts: node.parts.with(i, cut) };
  }
}

/** The smallest tree that is found to `differ` within so many attempts. */
export async function shrink(tree, differs, attempts = 40) {
  const tried = new Set([sqlOf(tree)]);
  const smaller = async (current) => {
    const cuts = [...cutsOf(current)].map((cut) => ({ cut, sql: sqlOf(cut) }));
    for (const { cut, sql } of cuts.sort((a, b) => a.sql.length - b.sql.length)) {
      if (tried.has(sql) || tried.size > attempts) continue;
      tried.add(sql);
      if (await differs(sql)) return smaller(cut);
    }
    return current;
  };
  return smaller(tree);
}
