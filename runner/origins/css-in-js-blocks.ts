/** Finds the CSS-in-JS blocks and inline style objects in the source that style an element. */
import type { Chain } from '../../model/annotations/rendering.ts'
import type { Binding, Path } from '../code/babel.ts'
import type { Codebase } from '../code/codebase.ts'
import { unwrapTag } from '../code/evaluate/component-wrappers.ts'
import { frameScope, type Evaluator } from '../code/evaluate/evaluator.ts'
import { stepsOf, type TraceStep, type Value } from '../code/evaluate/values.ts'
import { assignedBindingOf, propsOfFrame } from '../code/evaluate/variables.ts'
import { parseObjectRules, parseTemplateRules, type StyleRule } from '../code/style-rules.ts'
import { sourceTextOf } from '../code/parsed-scripts.ts'
import { argumentsOf, isCall, unwrap } from '../code/ast-queries.ts'
import { firstStylingFrame } from './class-origins.ts'
import { tryEvaluateAll, type TargetContext } from './target-context.ts'

export type StyleBlock = {
  rules: StyleRule[]
  /** The index, in an element's chain of React owners, of the JSX that applies a CSS-in-JS block. */
  frame: number
  /** The variable of the styled component that this style block defines, if any. */
  component?: Binding | undefined
  /** The variables and props through which a CSS-in-JS block reaches the `css`, `sx` or `style` prop that uses it. */
  steps: TraceStep[]
  path: Path
}

type FoundBlock = Omit<StyleBlock, 'rules'>

const STYLING_LIBRARY = /^(styled-components|@emotion\/|@mui\/|@linaria\/)/

/** Returns the template or object that is passed to a styling call such as `styled.div` or `css`. */
function styleArgumentOf(call: Path): Path | undefined {
  if (call.isTaggedTemplateExpression()) return call.get('quasi')
  const [first] = isCall(call) ? argumentsOf(call).map(unwrap) : []
  return first?.isArrowFunctionExpression() ? unwrap(first.get('body')) : first
}

function rulesOfBlock(path: Path, selectors = ['&']): StyleRule[] {
  if (path.isTemplateLiteral()) return parseTemplateRules(path, selectors)
  return path.isObjectExpression() ? parseObjectRules(path, selectors) : []
}

function blockOf(value: Value, frame: number): FoundBlock | undefined {
  const call =
    value.kind === 'library' && STYLING_LIBRARY.test(value.module) ? value.calls.at(-1) : undefined
  const path = call ? styleArgumentOf(call.path) : value.kind === 'object' ? value.path : undefined
  return (
    path && { path, frame, steps: stepsOf(value), component: call && assignedBindingOf(call.path) }
  )
}

function collectBlocks(
  context: TargetContext,
  chain: Chain,
  read: (ev: Evaluator) => FoundBlock[],
): StyleBlock[] {
  const found = tryEvaluateAll(context, chain, read).flat()
  return [...new Map(found.map((it) => [it.path.node, it])).values()]
    .map((block) => ({ ...block, rules: rulesOfBlock(block.path) }))
    .filter(({ rules }) => rules.length > 0)
}

/** Returns the CSS-in-JS blocks behind an element's generated class names, lowest precedence first. */
export function styledBlocksOf(context: TargetContext, chain: Chain): StyleBlock[] {
  return chain.frames.flatMap(({ reachesNode }, frame) => {
    const site = context.sitesOf(chain)[frame]
    if (!reachesNode || !site) return []
    const ofTag = (ev: Evaluator): FoundBlock[] =>
      unwrapTag(ev, site, frameScope(frame))
        .toReversed()
        .flatMap((layer) => blockOf(layer, frame) ?? [])
    const ofProp = (name: string) => (ev: Evaluator) => {
      const own = blockOf(ev.get(propsOfFrame(ev, frame), name), frame)
      return own ? [{ ...own, component: undefined }] : []
    }
    return [ofTag, ofProp('css'), ofProp('sx')].flatMap((read) =>
      collectBlocks(context, chain, read),
    )
  })
}

/** Returns the object literals that an element's `style` prop may evaluate to. */
export function inlineBlocksOf(context: TargetContext, chain: Chain): StyleBlock[] {
  const frame = chain.isOwn ? 0 : firstStylingFrame(chain)
  if (frame === -1) return []
  return collectBlocks(context, chain, (ev) =>
    [blockOf(ev.get(propsOfFrame(ev, frame), 'style'), frame) ?? []].flat(),
  )
}

/** Returns the style rules of every `createGlobalStyle` template in the project. */
export function globalRulesOf(code: Codebase): StyleRule[] {
  return code.cached('global styles', () =>
    code.stringsOfScriptsContaining('createGlobalStyle').flatMap(({ path }) => {
      const template = path.key === 0 ? path.parentPath : null
      const call = template ? sourceTextOf(template.parentPath ?? template) : ''
      return template && /^createGlobalStyle\b/.test(call) ? rulesOfBlock(template, []) : []
    }),
  )
}
