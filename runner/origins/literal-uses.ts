/** Traces the variables that contain a literal forwards, to find what else the code uses the literal for. */
import type { Binding, JsxPath, Path } from '../code/babel.ts'
import type { Codebase } from '../code/codebase.ts'
import { componentsOf } from '../code/evaluate/evaluate.ts'
import { ANY_ENTRY, type TraceStep } from '../code/evaluate/values.ts'
import { usesOf } from '../code/find-references.ts'
import { sourceTextOf } from '../code/parsed-scripts.ts'
import { isCall, isMember, memberNameOf, nameOf, withWrappers } from '../code/ast-queries.ts'

type OtherUse = {
  /** How code uses a literal: `shown` unchanged, `derived` into other text, or for `logic` (link, comparison, id). */
  kind: 'shown' | 'derived' | 'logic'
  path: Path
  /** True if the variable is declared at module level, so that this use may be on any page. */
  isGlobal: boolean
}

/** Matches attributes that should change together with an element's text, so they do not count as other uses. */
const DESCRIPTIVE_ATTRIBUTE = /^(key|alt|title|placeholder|tooltip|aria-.*|data-test.*)$/
const DISPLAY_FIELD = /^(children|title|label|text|description|tooltip|placeholder)$/
const LOGIC_ATTRIBUTE =
  /^(href|to|src|id|htmlFor|name|value|defaultValue|className|style|path|type|data-.*)$/
const HARMLESS_CALL = /^(console\.|toast|alert\(|message\.|notif|set[A-Z]\w*\()/
const CONDITION_NODE = /^(IfStatement|ConditionalExpression|UnaryExpression)$/
const MAX_COMPONENTS = 3

/** An expression whose value contains the traced literal under the property path `fields`. */
type Flow = { path: Path; fields: string[]; isDerived: boolean; components: number }

export function otherUsesOf(code: Codebase, steps: TraceStep[]): OtherUse[] {
  const variables = steps.filter((step) => step.kind === 'variable')
  const followed = new Set(variables.map(({ reference }) => reference.node))
  const found: OtherUse[] = []
  let isGlobal = false

  function followBinding(binding: Binding | undefined, flow: Omit<Flow, 'path'>): void {
    for (const path of binding ? usesOf(code, binding) : []) {
      if (followed.has(path.node)) continue
      followed.add(path.node)
      follow({ ...flow, path })
    }
  }

  function followPattern(pattern: Path, flow: Flow): void {
    const [field, ...fields] = flow.fields
    if (pattern.isIdentifier()) followBinding(pattern.scope.getBinding(pattern.node.name), flow)
    else if (pattern.isAssignmentPattern()) followPattern(pattern.get('left'), flow)
    else if (pattern.isObjectPattern()) {
      const properties = pattern.get('properties')
      const named = properties.find((it) => it.isObjectProperty() && nameOf(it.node.key) === field)
      const rest = properties.find((it) => it.isRestElement())
      if (named) followPattern(named.get('value') as Path, { ...flow, fields })
      else if (rest) followPattern(rest.get('argument') as Path, flow)
    }
  }

  /** Follows a prop into the component that receives it. Returns false if that is not a component of the project. */
  function followProp(element: JsxPath, flow: Flow): boolean {
    const components = componentsOf(code, [element], 0)
    for (const component of flow.components < MAX_COMPONENTS ? components : []) {
      const [props] = component.get('params') as Path[]
      if (props) followPattern(props, { ...flow, components: flow.components + 1 })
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
    const displayKind = flow.isDerived ? 'derived' : 'shown'
    if (isMember(parent) && key === 'object') {
      const result = isCall(parent.parentPath) ? parent.parentPath : parent
      if (field === undefined) follow({ ...flow, path: result, isDerived: true })
      else if (memberNameOf(parent) === field) follow({ ...flow, path: parent, fields })
    } else if (parent.isVariableDeclarator()) followPattern(parent.get('id'), flow)
    else if (parent.isJSXAttribute() || parent.isJSXSpreadAttribute()) {
      const name = parent.isJSXAttribute() ? nameOf(parent.node.name) : undefined
      const element = parent.parentPath.parentPath as JsxPath
      const inside = { ...flow, fields: name ? [name, ...flow.fields] : flow.fields }
      if (name === 'key' || followProp(element, inside) || DESCRIPTIVE_ATTRIBUTE.test(name ?? ''))
        return
      report(LOGIC_ATTRIBUTE.test(name ?? '') ? 'logic' : displayKind)
    } else if (parent.isObjectProperty() && DISPLAY_FIELD.test(nameOf(parent.node.key) ?? ''))
      report(displayKind)
    else if (parent.isJSXElement() || parent.isJSXFragment()) report(displayKind)
    else if (parent.isLogicalExpression({ operator: '&&' }) && key === 'left') return
    else if (CONDITION_NODE.test(parent.type) && key !== 'consequent' && key !== 'alternate') return
    else if (
      /^(Logical|Conditional)Expression$|^TemplateLiteral$/.test(parent.type) ||
      parent.isBinaryExpression({ operator: '+' })
    )
      follow({ ...flow, path: parent })
    else if (isCall(parent) && field === undefined)
      follow({ ...flow, path: parent, isDerived: true })
    // Calls that only log, notify or set state are harmless. Any other call made for its side effect is logic.
    else if (parent.isExpressionStatement() && HARMLESS_CALL.test(sourceTextOf(path))) return
    // A use in an array literal is assumed to be a hook's dependency list, which is harmless.
    else if (!parent.isArrayExpression()) report('logic')
  }

  for (const { binding, fields, isKey } of variables) {
    // A list entry is one record wherever it is displayed, so its text does not count as shared with other elements.
    if (fields.includes(ANY_ENTRY)) continue
    isGlobal = binding.scope.path.isProgram()
    const before = found.length
    followBinding(binding, { fields, isDerived: false, components: 0 })
    // Editing the text behind `labels[kind]` leaves `kind` alone, but each use of a module-level key shows that text.
    const keyUses = isKey ? found.splice(before) : []
    for (const use of keyUses) if (use.isGlobal) found.push({ ...use, kind: 'shown' })
  }
  return found
}
