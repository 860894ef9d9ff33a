/** Detects which other elements an edit to a CSS rule or a CSS-in-JS block would affect. */
import type { Sharing } from '../../model/annotations/origins.ts'
import type { Chain, RenderedRule } from '../../model/annotations/rendering.ts'
import { classesIn } from '../../model/styles/selectors.ts'
import type { Path } from '../code/babel.ts'
import type { Codebase } from '../code/codebase.ts'
import { outermostFrameOf } from '../code/evaluate/values.ts'
import { usesOfExport } from '../code/find-references.ts'
import type { StyleRule } from '../code/style-rules.ts'
import { isMember, memberNameOf, nameOf } from '../code/ast-queries.ts'
import { classListsOf, findClass, firstStylingFrame } from './class-origins.ts'
import { otherUsesOf } from './literal-uses.ts'
import { frameSharing, usesOfComponent, createSharing, usedInPlaces } from './shared-jsx.ts'
import { literalSharing } from './shared-literal.ts'
import type { StyleBlock } from './css-in-js-blocks.ts'
import type { RuleSource } from './style-origins.ts'
import type { TargetContext } from './target-context.ts'

/** Returns the classes and id that a rule's selector requires on the element itself, ignoring its ancestors. */
export function ownClassesAndIdOf({ selectors }: StyleRule): string[] {
  const [only = ''] = selectors.length === 1 ? selectors : []
  const compounds = only.replace(/\(.*\)|\[.*\]/g, '').split(/[\s>+~]/)
  return classesIn((compounds.at(-1) ?? '').replaceAll('#', '.'))
}

/** Whether a string literal may be a class name. `'button'` is not one in a type or in `type="button"`. */
function mayBeClass({ parent }: Path): boolean {
  if (parent.type === 'JSXAttribute') return /class/i.test(nameOf(parent.name) ?? '')
  return parent.type !== 'TSLiteralType'
}

/** Finds the uses of a CSS class in scripts. Returns undefined if some may be hidden, as by `styles[name]`. */
function usesOfClass(code: Codebase, name: string, file: string): Path[] | undefined {
  if (/\.module\.\w+$/.test(file)) {
    const isOurs = (it: string | undefined): boolean =>
      it?.replaceAll('-', '').toLowerCase() === name.replaceAll('-', '').toLowerCase()
    const uses = usesOfExport(code, file, 'default').map(({ parentPath }) => parentPath)
    const isPlain = uses.every((it) => isMember(it) && memberNameOf(it) !== undefined)
    const isComposed = new RegExp(`composes:[^;]*\\b${name}\\b`).test(code.text(file))
    return isPlain && !isComposed
      ? uses.filter((it): it is Path => isMember(it) && isOurs(memberNameOf(it)))
      : undefined
  }
  return code
    .stringsOfScriptsContaining(name)
    .flatMap(({ value, path }) =>
      value.split(/\s+/).includes(name) && mayBeClass(path) ? path : [],
    )
}

function stylesheetSharing(context: TargetContext, rule: StyleRule): Sharing | null {
  const { code, rendering } = context
  const selector = rule.selectors.join(', ')
  const named = ownClassesAndIdOf(rule).map((name) => ({
    name,
    uses: usesOfClass(code, name, rule.body.file),
  }))
  const once = named.find(({ uses }) => uses?.length === 1)
  const uses = named[0]?.uses ?? []
  if (!once && uses.length > 1) return usedInPlaces(code, { name: selector, uses })
  if (!once) return createSharing(code, `${selector} may match other elements`, uses)
  const found = findClass(classListsOf(context, rendering), once.name, rendering.classes)
  return found
    ? literalSharing(context, rendering, found.list)
    : frameSharing(context, rendering, Math.max(0, firstStylingFrame(rendering)))
}

export function blockSharing(
  context: TargetContext,
  chain: Chain,
  block: StyleBlock,
): Sharing | null {
  const { code } = context
  const component = block.component && usesOfComponent(code, block.component)
  if (component && component.uses.length > 1) return usedInPlaces(code, component)
  const others = block.component ? [] : otherUsesOf(code, block.steps).map(({ path }) => path)
  if (others.length > 0)
    return createSharing(code, `Its styles are used in ${others.length + 1} places`, others)
  const frame = block.component ? block.frame : Math.max(block.frame, outermostFrameOf(block.steps))
  return frameSharing(context, chain, frame)
}

export function ruleSharing(
  context: TargetContext,
  applied: RenderedRule,
  { rule, block }: RuleSource,
): Sharing | null {
  const { code, rendering } = context
  const inSource = block
    ? blockSharing(context, applied.holder ?? rendering, block)
    : stylesheetSharing(context, rule)
  if (applied.matches < 2) return inSource
  const sharing =
    inSource ?? createSharing(code, `Its rule matches ${applied.matches} elements of this page`)
  return { ...sharing, frames: 0, selectors: [applied.selector] }
}
