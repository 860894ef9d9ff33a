/** Finds the CSS-in-JS blocks and inline style objects in the source that style an element. */
import type { Chain } from '../../model/rendering.ts'
import type { Binding, Path } from '../code/babel.ts'
import type { Codebase } from '../code/codebase.ts'
import { layersOfTag } from '../code/evaluate/components.ts'
import { evaluateAll } from '../code/evaluate/evaluate.ts'
import { frameScope, type Evaluator } from '../code/evaluate/evaluator.ts'
import { stepsOf, type Step, type Value } from '../code/evaluate/values.ts'
import { bindingOfFunction, propsOfFrame } from '../code/evaluate/variables.ts'
import { rulesOfObject, rulesOfTemplate, type StyleRule } from '../code/style-rules.ts'
import { sourceTextOf } from '../code/scripts.ts'
import { argumentsOf, isCall, unwrap } from '../code/syntax.ts'
import { unlessUnsure } from '../code/unsure.ts'
import { firstReaching } from './class-names.ts'
import type { Subject } from './subject.ts'

export type StyleBlock = {
  rules: StyleRule[]
  /** The index, in the element's owner chain, of the JSX that applies this style block. */
  frame: number
  /** The variable of the styled component that this style block defines, if any. */
  component?: Binding | undefined
  /** The trace from the style block to the `css`, `sx` or `style` prop that uses it. */
  steps: Step[]
  path: Path
}

const STYLING = /^(styled-components|@emotion\/|@mui\/|@linaria\/)/

/** Returns the template or object that is passed to a styling call such as `styled.div` or `css`. */
function writtenIn(call: Path): Path | undefined {
  if (call.isTaggedTemplateExpression()) return call.get('quasi')
  const [first] = isCall(call) ? argumentsOf(call).map(unwrap) : []
  return first?.isArrowFunctionExpression() ? unwrap(first.get('body')) : first
}

function rulesOfBlock(path: Path, selectors = ['&']): StyleRule[] {
  if (path.isTemplateLiteral()) return rulesOfTemplate(path, selectors)
  return path.isObjectExpression() ? rulesOfObject(path, selectors) : []
}

function blockOf(value: Value, frame: number): Omit<StyleBlock, 'rules'> | undefined {
  const call =
    value.kind === 'library' && STYLING.test(value.module) ? value.calls.at(-1) : undefined
  const path = call ? writtenIn(call.path) : value.kind === 'object' ? value.path : undefined
  return (
    path && { path, frame, steps: stepsOf(value), component: call && bindingOfFunction(call.path) }
  )
}

function blocksAt(
  subject: Subject,
  chain: Chain,
  read: (ev: Evaluator) => Omit<StyleBlock, 'rules'>[],
): StyleBlock[] {
  const { code, sitesOf } = subject
  const found = unlessUnsure(() => evaluateAll(code, sitesOf(chain), read))?.flat() ?? []
  return [...new Map(found.map((it) => [it.path.node, it])).values()]
    .map((block) => ({ ...block, rules: rulesOfBlock(block.path) }))
    .filter(({ rules }) => rules.length > 0)
}

/** Returns the CSS-in-JS blocks behind an element's generated class names, lowest precedence first. */
export function styledBlocksOf(subject: Subject, chain: Chain): StyleBlock[] {
  return chain.frames.flatMap(({ reachesNode }, frame) => {
    const site = subject.sitesOf(chain)[frame]
    if (!reachesNode || !site) return []
    const ofTag = (ev: Evaluator): Omit<StyleBlock, 'rules'>[] =>
      layersOfTag(ev, site, frameScope(frame))
        .toReversed()
        .flatMap((layer) => blockOf(layer, frame) ?? [])
    const ofProp = (name: string) => (ev: Evaluator) => {
      const own = blockOf(ev.get(propsOfFrame(ev, frame), name), frame)
      return own ? [{ ...own, component: undefined }] : []
    }
    return [ofTag, ofProp('css'), ofProp('sx')].flatMap((read) => blocksAt(subject, chain, read))
  })
}

/** Returns the object literals that an element's `style` prop may evaluate to. */
export function inlineBlocksOf(subject: Subject, chain: Chain): StyleBlock[] {
  const frame = chain.isOwn ? 0 : firstReaching(chain)
  if (frame === -1) return []
  return blocksAt(subject, chain, (ev) =>
    [blockOf(ev.get(propsOfFrame(ev, frame), 'style'), frame) ?? []].flat(),
  )
}

/** Returns the style rules of every `createGlobalStyle` template in the project. */
export function globalRulesOf(code: Codebase): StyleRule[] {
  return code.cached('global styles', () =>
    code.scriptsWith('createGlobalStyle').flatMap(({ strings }) => {
      const templates = strings.flatMap(({ path: { parentPath: template, key } }) =>
        key === 0 &&
        template &&
        /^createGlobalStyle\b/.test(sourceTextOf(template.parentPath ?? template))
          ? template
          : [],
      )
      return templates.flatMap((it) => rulesOfBlock(it, []))
    }),
  )
}
