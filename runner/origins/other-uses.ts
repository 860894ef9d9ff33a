/** Follows the variables that held a literal forwards, to see what else the code does with it. */
import type { Binding, JsxPath, Path } from '../code/babel.ts'
import type { Codebase } from '../code/codebase.ts'
import { componentsOf } from '../code/evaluate/evaluate.ts'
import { ANY_ENTRY, type Step } from '../code/evaluate/values.ts'
import { usesOf } from '../code/references.ts'
import { sourceTextOf } from '../code/scripts.ts'
import { isCall, isMember, memberNameOf, nameOf, withWrappers } from '../code/syntax.ts'

export type OtherUse = {
  /** `shown` as it is, `derived` into another text, or used for `logic`: a link, a comparison, an id. */
  kind: 'shown' | 'derived' | 'logic'
  path: Path
  /** The variable is at the top of its module, so the use may be on any page. */
  isGlobal: boolean
}

/** These follow the text, as they should. */
const DESCRIBING_ATTRIBUTE = /^(key|alt|title|placeholder|tooltip|aria-.*|data-test.*)$/
const SHOWING_FIELD = /^(children|title|label|text|description|tooltip|placeholder)$/
const ADDRESSING_ATTRIBUTE =
  /^(href|to|src|id|htmlFor|name|value|defaultValue|className|style|path|type|data-.*)$/
const TELLING_CALL = /^(console\.|toast|alert\(|message\.|notif|set[A-Z]\w*\()/
const TESTING = /^(IfStatement|ConditionalExpression|UnaryExpression)$/
const MAX_COMPONENTS = 3

/** An expression whose value has the literal under `fields`. */
type Flow = { path: Path; fields: string[]; isDerived: boolean; components: number }

export function otherUsesOf(code: Codebase, steps: Step[]): OtherUse[] {
  const variables = steps.filter((step) => step.kind === 'variable')
  const followed = new Set(variables.map(({ reference }) => reference.node))
  const found: OtherUse[] = []
  let isGlobal = false

  function fromBinding(binding: Binding | undefined, flow: Omit<Flow, 'path'>): void {
    for (const path of binding ? usesOf(code, binding) : []) {
      if (followed.has(path.node)) continue
      followed.add(path.node)
      follow({ ...flow, path })
    }
  }

  function intoPattern(pattern: Path, flow: Flow): void {
    const [field, ...fields] = flow.fields
    if (pattern.isIdentifier()) fromBinding(pattern.scope.getBinding(pattern.node.name), flow)
    else if (pattern.isAssignmentPattern()) intoPattern(pattern.get('left'), flow)
    else if (pattern.isObjectPattern()) {
      const properties = pattern.get('properties')
      const named = properties.find((it) => it.isObjectProperty() && nameOf(it.node.key) === field)
      const rest = properties.find((it) => it.isRestElement())
      if (named) intoPattern(named.get('value') as Path, { ...flow, fields })
      else if (rest) intoPattern(rest.get('argument') as Path, flow)
    }
  }

  /** Gives false where the element is not a component of the project. */
  function intoComponent(element: JsxPath, flow: Flow): boolean {
    const components = componentsOf(code, [element], 0)
    for (const component of flow.components < MAX_COMPONENTS ? components : []) {
      const [props] = component.get('params') as Path[]
      if (props) intoPattern(props, { ...flow, components: flow.components + 1 })
    }
    return components.length > 0
  }

  function follow(flow: Flow): void {
    const path = withWrappers(flow.path)
    const { parentPath: parent, key } = path
    if (!parent) return
    const [field, ...fields] = flow.fields
    const report = (kind: OtherUse['kind']): void => {
      if (field === undefined) found.push({ kind, path, isGlobal })
    }
    const shown = flow.isDerived ? 'derived' : 'shown'
    if (isMember(parent) && key === 'object') {
      if (field === undefined)
        follow({
          ...flow,
          path: isCall(parent.parentPath) ? parent.parentPath : parent,
          isDerived: true,
        })
      else if (memberNameOf(parent) === field) follow({ ...flow, path: parent, fields })
    } else if (parent.isVariableDeclarator()) intoPattern(parent.get('id'), flow)
    else if (parent.isJSXAttribute() || parent.isJSXSpreadAttribute()) {
      const name = parent.isJSXAttribute() ? nameOf(parent.node.name) : undefined
      const element = parent.parentPath.parentPath as JsxPath
      const inside = { ...flow, fields: name ? [name, ...flow.fields] : flow.fields }
      if (name === 'key' || intoComponent(element, inside) || DESCRIBING_ATTRIBUTE.test(name ?? ''))
        return
      report(ADDRESSING_ATTRIBUTE.test(name ?? '') ? 'logic' : shown)
    } else if (parent.isObjectProperty() && SHOWING_FIELD.test(nameOf(parent.node.key) ?? ''))
      report(shown)
    else if (parent.isJSXElement() || parent.isJSXFragment()) report(shown)
    else if (parent.isLogicalExpression({ operator: '&&' }) && key === 'left') return
    else if (TESTING.test(parent.type) && key !== 'consequent' && key !== 'alternate') return
    else if (
      /^(Logical|Conditional)Expression$|^TemplateLiteral$/.test(parent.type) ||
      parent.isBinaryExpression({ operator: '+' })
    )
      follow({ ...flow, path: parent })
    else if (isCall(parent) && field === undefined)
      follow({ ...flow, path: parent, isDerived: true })
    // A call whose result is dropped is made for what it does with the value.
    else if (parent.isExpressionStatement() && TELLING_CALL.test(sourceTextOf(path))) return
    // A dependency list shows nothing.
    else if (!parent.isArrayExpression()) report('logic')
  }

  for (const { binding, fields, isKey } of variables) {
    // An entry of a list is one record, which is the same record wherever else it is shown.
    if (fields.some((it) => it === ANY_ENTRY)) continue
    isGlobal = binding.scope.path.isProgram()
    const before = found.length
    fromBinding(binding, { fields, isDerived: false, components: 0 })
    // What is done with a key does not change with the text, but each use of a shared key shows it.
    if (isKey)
      found.push(
        ...found
          .splice(before)
          .filter((it) => it.isGlobal)
          .map((it) => ({ ...it, kind: 'shown' as const })),
      )
  }
  return found
}
