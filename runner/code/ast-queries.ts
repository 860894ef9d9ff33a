import type { types } from '@babel/core'
import type { CallPath, JsxPath, MemberPath, Node, Path } from './babel.ts'

const WRAPPER_NODE =
  /^(TS(As|Satisfies|NonNull|Instantiation)Expression|TSTypeAssertion|AwaitExpression|JSXExpressionContainer)$/

/** Matches the array methods that call their callback once for each entry. */
export const LOOP_METHOD = /^(map|flatMap|forEach|filter|find|findLast|some|every)$/

export const isCall = (path: Path | null): path is CallPath =>
  path !== null && (path.isCallExpression() || path.isOptionalCallExpression())

export const isMember = (path: Path | null): path is MemberPath =>
  path !== null && (path.isMemberExpression() || path.isOptionalMemberExpression())

/** Strips type casts, `await` and JSX braces from an expression. */
export function unwrap(path: Path): Path {
  if (!WRAPPER_NODE.test(path.type)) return path
  return unwrap(path.get(path.isAwaitExpression() ? 'argument' : 'expression') as Path)
}

/** Widens an expression to include the type casts, `await` and JSX braces around it. */
export function withWrappers(path: Path): Path {
  const { parentPath: parent } = path
  return parent && WRAPPER_NODE.test(path.parent.type) ? withWrappers(parent) : path
}

/** Returns the static name of an object key, member property or import specifier, or undefined if it is computed. */
export function nameOf(node: Node, isComputed = false): string | undefined {
  if (node.type === 'StringLiteral' || node.type === 'NumericLiteral') return String(node.value)
  const isName = node.type === 'Identifier' || node.type === 'JSXIdentifier'
  return isName && !isComputed ? node.name : undefined
}

export const memberNameOf = ({ node }: MemberPath): string | undefined =>
  nameOf(node.property, node.computed)

export const argumentsOf = (call: CallPath): Path[] => call.get('arguments') as Path[]

/** Given the callback in a call such as `list.map(callback)`, returns the method's name and the `list` expression. */
export function methodOfCallback(callback: Path): { name: string; receiver: Path } | undefined {
  const { parentPath: call, listKey } = withWrappers(callback)
  const callee = isCall(call) && listKey === 'arguments' ? unwrap(call.get('callee') as Path) : null
  if (!isMember(callee)) return undefined
  return { name: memberNameOf(callee) ?? '', receiver: callee.get('object') as Path }
}

export const attributesOf = (
  element: JsxPath,
): Path<types.JSXAttribute | types.JSXSpreadAttribute>[] =>
  element.get('openingElement').get('attributes')

export function attributeOf(element: JsxPath, name: string): Path<types.JSXAttribute> | undefined {
  return attributesOf(element).findLast(
    (it): it is Path<types.JSXAttribute> => it.isJSXAttribute() && nameOf(it.node.name) === name,
  )
}

export const tagOf = (element: JsxPath): Path => element.get('openingElement').get('name')

/** Returns the JSX element whose opening tag has this name, or undefined if the path is no such name. */
export const elementOfTag = ({ parentPath: opening }: Path): JsxPath | undefined =>
  opening?.isJSXOpeningElement() ? (opening.parentPath as JsxPath) : undefined

const isBlank = (path: Path): boolean =>
  path.isJSXText() ? !path.node.value.trim() : unwrap(path).isJSXEmptyExpression()

/** Returns the children of a JSX element or fragment, without white space and comments. */
export const childrenOf = (parent: Path): Path[] =>
  (parent.get('children') as Path[]).filter((it) => !isBlank(it))
