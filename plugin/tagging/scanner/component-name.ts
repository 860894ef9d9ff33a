import type { types } from '@babel/core'
import { asComponentName, MAKES_ELEMENTS } from './jsx-site.ts'

type Node = types.Node

/** The context of a node in Babel's syntax tree: the name it is assigned to, and the enclosing component. */
export type Naming = { binding: string | undefined; component: string | null }

/** The Babel node keys under which an expression has its leftmost child. */
const LEADING = new Set(['callee', 'object', 'left', 'test', 'expression', 'expressions', 'tag'])

function nameOf(node: Node): string | undefined {
  if (node.type === 'Identifier') return node.name
  return node.type === 'MemberExpression' && !node.computed ? nameOf(node.property) : undefined
}

function bindingOf(child: Node, key: string, node: Node, outer?: string): string | undefined {
  if (node.type === 'VariableDeclaration') {
    const [first] = node.declarations
    return first && child === first ? nameOf(first.id) : undefined
  }
  if (node.type === 'AssignmentExpression' && key === 'right') {
    const setsProperty = node.operator === '=' && node.left.type === 'MemberExpression'
    return setsProperty ? nameOf(node.left) : undefined
  }
  if (node.type === 'CallExpression' && key === 'arguments') {
    return MAKES_ELEMENTS.has(nameOf(node.callee) ?? '') ? undefined : outer
  }
  const passesOn = key === 'init' || (LEADING.has(key) && !/^(JSX|Template|New)/.test(node.type))
  return passesOn ? outer : undefined
}

function componentOf(key: string, node: Node, binding: string | undefined): string | undefined {
  if (node.type === 'ArrowFunctionExpression')
    return key === 'body' ? asComponentName(binding) : undefined
  const isNamed =
    node.type === 'FunctionDeclaration' ||
    node.type === 'FunctionExpression' ||
    node.type === 'ClassDeclaration' ||
    node.type === 'ClassExpression'
  return isNamed ? (asComponentName(node.id?.name) ?? asComponentName(binding)) : undefined
}

export function namingOf(child: Node, key: string, node: Node, outer: Naming): Naming {
  return {
    binding: bindingOf(child, key, node, outer.binding),
    component: componentOf(key, node, outer.binding) ?? outer.component,
  }
}
