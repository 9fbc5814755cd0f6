// Node 20 gives every object that is made as `{ ...old, added }` a hidden class of its own. Making
// one takes ten times as long as it need, and no code that reads it can be optimised. An object that
// starts with an empty spread has the same value, and shares its class with others like it.
import ts from 'typescript';

/** The same program, with `...null` before each spread that opens an object. */
export function withSharedShapes(program) {
  const places = [];
  const visit = (node) => {
    const first = ts.isObjectLiteralExpression(node) && node.properties[0];
    // A spread that stands alone may be the rest of a pattern, as in `({ ...rest } = whole)`.
    if (first && ts.isSpreadAssignment(first) && node.properties.length > 1) places.push(first.pos);
    ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile('program.js', program, ts.ScriptTarget.Latest));
  return [0, ...places].map((start, i) => program.slice(start, places[i])).join(' ...null,');
}
