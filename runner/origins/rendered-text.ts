/** Statically evaluates the strings that the JSX nearest to a DOM text node may render. */
import type { Chain } from '../../model/annotations/rendering.ts'
import type { JsxPath } from '../code/babel.ts'
import { pickEntry, pickRecord } from '../code/evaluate/collections.ts'
import { unwrapTag } from '../code/evaluate/component-wrappers.ts'
import { choiceId, frameScope, type Evaluator } from '../code/evaluate/evaluator.ts'
import { renderTranslation } from '../code/evaluate/translations.ts'
import { stepsOf, UNKNOWN, withSteps, type Scope, type Value } from '../code/evaluate/values.ts'
import { propsOfFrame } from '../code/evaluate/variables.ts'
import { sourceTextOf } from '../code/parsed-scripts.ts'
import { childrenOf, tagOf } from '../code/ast-queries.ts'

/** Matches the props that UI libraries usually render as text. Library code is not read, so names are the only clue. */
const TEXT_PROP =
  /^(children|label|title|text|description|message|content|header|heading|subheader|subtitle|caption|tab|placeholder|help|extra|primary|secondary|prefix|suffix|count|tip|addon(Before|After))$|[a-z](Text|Label|Title|Children)$/
/** Matches the props in which UI libraries take a list of items, each with text fields such as `label`. */
const LIST_PROP = /^(items|options|columns|tabs|steps|menu|marks|actions|links|treeData)$/
/** Matches the props in which UI libraries take data records, any field of which may be rendered. */
const DATA_PROP = /^(data|dataSource|rows)$/

const MAX_NESTING = 6

function pickTextField(
  ev: Evaluator,
  object: Value,
  id: string,
  isData: boolean,
  depth: number,
): Value {
  const names = (object.kind === 'object' ? object.names() : []).filter((name) =>
    isData
      ? !/^(key|id)$/.test(name)
      : [TEXT_PROP, LIST_PROP, DATA_PROP].some((it) => it.test(name)),
  )
  const name = ev.choose(id, names)
  const isRecord = isData || DATA_PROP.test(name) || name === 'marks'
  return pickText(ev, ev.get(object, name), `${id}.${name}`, isRecord, depth + 1)
}

function pickText(ev: Evaluator, value: Value, id: string, isData: boolean, depth: number): Value {
  if (depth > MAX_NESTING) return UNKNOWN
  if (value.kind === 'array')
    return pickText(ev, pickRecord(ev, value, id), `${id}.`, isData, depth + 1)
  if (value.kind === 'object') return pickTextField(ev, value, id, isData, depth)
  // Search only the props of components for text: a UI library may read them without rendering the component, whereas
  // an HTML element that rendered the text would have been recorded in the browser as its source.
  if (value.kind !== 'element' || /^[a-z][^.]*$/.test(sourceTextOf(tagOf(value.path)))) return value
  const props = withSteps(ev.propsOf(value.path, value.scope), stepsOf(value))
  return textRenderedBy(ev, value.path, value.scope, props, depth + 1)
}

function textRenderedBy(
  ev: Evaluator,
  element: JsxPath,
  scope: Scope,
  props: Value,
  depth: number,
): Value {
  const id = `${choiceId(element, scope)} shown`
  const component = unwrapTag(ev, element, scope).at(-1)
  if (component?.kind === 'function') {
    const returned = depth === 0 ? ev.invoke(component, [() => props], element, scope) : UNKNOWN
    return returned.kind === 'text' ? returned : UNKNOWN
  }
  const translated =
    component?.kind === 'library' &&
    renderTranslation(ev, component, props, { path: element, scope })
  return translated || pickTextField(ev, props, id, false, depth)
}

const forwardsChildren = (site: JsxPath): boolean =>
  childrenOf(site).some((it) => !it.isJSXText() && /\bchildren\b/.test(sourceTextOf(it)))

/** Evaluates to one of the strings that the innermost JSX of an owner chain may render into a text node. */
export function evaluateText(ev: Evaluator, { isOwn }: Chain): Value {
  const [site, props] = [ev.sites[0], propsOfFrame(ev, 0)]
  if (!site) return UNKNOWN
  if (!isOwn) return textRenderedBy(ev, site, frameScope(0), props, 0)
  const children = ev.get(props, 'children')
  if (children.kind === 'array') return pickEntry(children, 'child', null).value
  // A component that a library renders, such as a custom table cell, receives its children from that library.
  const [component, outer] = [site.getFunctionParent(), ev.sites[1]]
  const isRenderedByLibrary = component && outer && ev.findCallerFrame(component, 1) === undefined
  return children.kind === 'unknown' && isRenderedByLibrary && forwardsChildren(site)
    ? textRenderedBy(ev, outer, frameScope(1), propsOfFrame(ev, 1), 0)
    : children
}
