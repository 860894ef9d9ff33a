import type { types } from '@babel/core'

type Node = types.Node

/** Calls whose callback makes elements, where those of `memo` or `observer` make a component. */
const MAKES_ELEMENTS = /^(map|flatMap|from|reduce|forEach|useMemo|useState)$/

function nameOf(node: Node | null | undefined): string | undefined {
  if (node?.type === 'Identifier') return node.name
  return node?.type === 'MemberExpression' && !node.computed ? nameOf(node.property) : undefined
}

/** The name that `child` is bound to, given the one that `node` is bound to. */
export function bindingOf(child: Node, node: Node, outer: string | undefined): string | undefined {
  if (node.type === 'VariableDeclarator') return child === node.init ? nameOf(node.id) : undefined
  if (node.type === 'AssignmentExpression')
    return child === node.right ? nameOf(node.left) : undefined
  if (node.type === 'ObjectProperty')
    return child === node.value && !node.computed ? nameOf(node.key) : undefined
  if (node.type === 'CallExpression') {
    return child === node.callee || MAKES_ELEMENTS.test(nameOf(node.callee) ?? '')
      ? undefined
      : outer
  }
  return node.type === 'TSAsExpression' || node.type === 'TSSatisfiesExpression' ? outer : undefined
}

/** The component that a function or class is, if its name starts with a capital as React requires. */
export function componentNameOf(node: Node, binding: string | undefined): string | undefined {
  let names: (string | undefined)[] = []
  if (node.type === 'ObjectMethod' && !node.computed) names = [nameOf(node.key)]
  else if (node.type === 'ArrowFunctionExpression') names = [binding]
  else if (
    node.type === 'FunctionDeclaration' ||
    node.type === 'FunctionExpression' ||
    node.type === 'ClassDeclaration' ||
    node.type === 'ClassExpression'
  ) {
    names = [node.id?.name, binding]
  }
  return names.find((name) => name && /^\p{Lu}/u.test(name))
}
