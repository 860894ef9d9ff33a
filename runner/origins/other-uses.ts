/** Traces the variables that contain a literal forwards, to find what else the code uses the literal for. */
import type { Binding, JsxPath, Path } from '../code/babel.ts'
import type { Codebase } from '../code/codebase.ts'
import { componentsOf } from '../code/evaluate/evaluate.ts'
import { ANY_ENTRY, type Step } from '../code/evaluate/values.ts'
import { usesOf } from '../code/references.ts'
import { sourceTextOf } from '../code/scripts.ts'
import { isCall, isMember, memberNameOf, nameOf, withWrappers } from '../code/syntax.ts'

export type OtherUse = {
  /** How the value is used: `shown` unchanged, `derived` into other text, or for `logic` (link, comparison, id). */
  kind: 'shown' | 'derived' | 'logic'
  path: Path
  /** True if the variable is declared at module level, so that this use may be on any page. */
  isGlobal: boolean
}

/** Matches attributes that should change together with an element's text, so they do not count as other uses. */
const DESCRIBING_ATTRIBUTE = /^(key|alt|title|placeholder|tooltip|aria-.*|data-test.*)$/
const SHOWING_FIELD = /^(children|title|label|text|description|tooltip|placeholder)$/
const ADDRESSING_ATTRIBUTE =
  /^(href|to|src|id|htmlFor|name|value|defaultValue|className|style|path|type|data-.*)$/
const TELLING_CALL = /^(console\.|toast|alert\(|message\.|notif|set[A-Z]\w*\()/
const TESTING = /^(IfStatement|ConditionalExpression|UnaryExpression)$/
const MAX_COMPONENTS = 3

/** An expression whose value contains the traced literal under the property path `fields`. */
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

  /** Follows a prop into the component that receives it. Returns false if that is not a component of the project. */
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
    // Calls that only log, notify or set state are harmless. Any other call made for its side effect is logic.
    else if (parent.isExpressionStatement() && TELLING_CALL.test(sourceTextOf(path))) return
    // A use in an array literal is assumed to be a hook's dependency list, which is harmless.
    else if (!parent.isArrayExpression()) report('logic')
  }

  for (const { binding, fields, isKey } of variables) {
    // A list entry is one record wherever it is displayed, so its other uses do not count as sharing.
    if (fields.some((it) => it === ANY_ENTRY)) continue
    isGlobal = binding.scope.path.isProgram()
    const before = found.length
    fromBinding(binding, { fields, isDerived: false, components: 0 })
    // Editing a text leaves its lookup key as it is, but each use of a module-level key displays that text.
    const keyUses = isKey ? found.splice(before) : []
    for (const use of keyUses) if (use.isGlobal) found.push({ ...use, kind: 'shown' })
  }
  return found
}
