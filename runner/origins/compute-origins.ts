/** Computes a target's text, style and component origins. Import this module lazily: it loads the parsers. */
import type { Annotation } from '../../model/annotations/annotation.ts'
import type { Origins, StyleOrigin } from '../../model/annotations/origins.ts'
import type { RenderedRule } from '../../model/annotations/rendering.ts'
import { longhandsOf, mainPropertyOf } from '../../model/styles/properties.ts'
import type { Store } from '../../project/store/store.ts'
import type { Codebase } from '../code/codebase.ts'
import { componentsOf } from '../code/evaluate/evaluate.ts'
import { sourceTextOf } from '../code/parsed-scripts.ts'
import { tagOf } from '../code/ast-queries.ts'
import { ignoreUnsure } from '../code/unsure-error.ts'
import { usesOfFunction } from './shared-jsx.ts'
import { declarationOf, findStyleSource } from './style-origins.ts'
import { loadTargetContexts, type TargetContext } from './target-context.ts'
import { traceText } from './trace-text.ts'

/** Returns the origin of a target's text: the longest literal in the first text node that can be traced to one. */
function textOriginOf(context: TargetContext): Origins['text'] {
  const { code, rendering } = context
  for (const node of rendering.texts) {
    const segments = ignoreUnsure(() => traceText(context, node)) ?? []
    const literal = segments
      .toSorted((a, b) => b.text.length - a.text.length)
      .find((it) => it.literal)?.literal
    if (!literal) continue
    const start = literal.start + code.text(literal.file).slice(literal.start).search(/\S/)
    const key = literal.translation?.key
    return { ...code.placeOf({ ...literal, start }), ...(key && { key }) }
  }
  return null
}

/** Names CSS longhands for display. A complete set, such as all four `padding-*`, collapses into its shorthand. */
function collapseLonghands(longhands: string[]): [name: string, longhand: string][] {
  const names = new Map<string, string>()
  for (const longhand of longhands) {
    const main = mainPropertyOf(longhand)
    const name = main && longhandsOf(main).every((it) => longhands.includes(it)) ? main : longhand
    if (!names.has(name)) names.set(name, longhand)
  }
  return [...names]
}

function styleOriginsOf(context: TargetContext, applied: RenderedRule): StyleOrigin[] {
  const { code } = context
  const found = applied.wins.length > 0 ? findStyleSource(context, applied) : undefined
  if (found?.kind === 'class') {
    const { written } = found
    return collapseLonghands(applied.wins).map(([property, longhand]) => ({
      ...code.placeOf(written),
      property,
      value: applied.values[longhand] ?? '',
      rule: written.name,
    }))
  }
  if (!found) return []
  const { rule, block } = found
  const selector = block ? (block.component?.identifier.name ?? null) : rule.selectors.join(', ')
  const declarations = new Set(applied.wins.map((it) => declarationOf(rule, it)))
  return [...declarations].flatMap((declaration) =>
    collapseLonghands(applied.wins.filter((it) => declarationOf(rule, it) === declaration))
      // If a CSS rule does not declare a property, a mixin set it (report the rule) or another style block did (skip).
      .filter(() => declaration ?? rule.mixinEnd !== null)
      .map(([property, longhand]) => ({
        ...code.placeOf(declaration ?? rule.body),
        property,
        value:
          declaration?.value.replace(/^(["'])(.*)\1$/s, '$2') ?? applied.values[longhand] ?? '',
        rule: selector,
      })),
  )
}

/** Describes the nearest project component that rendered the target, at the place where that component is used. */
function componentOf({ code, rendering, sitesOf }: TargetContext): Origins['component'] {
  const sites = sitesOf(rendering)
  for (const [frame, site] of sites.entries()) {
    const [component] =
      frame > 0 ? (ignoreUnsure(() => componentsOf(code, sites, frame)) ?? []) : []
    if (!site || !component) continue
    return {
      ...code.placeOf(site),
      name: sourceTextOf(tagOf(site)),
      props: rendering.props[frame] ?? {},
      uses: usesOfFunction(code, component)?.uses.length || 1,
      isRoot: rendering.frames[frame]?.isRoot ?? false,
    }
  }
  return null
}

export function originsOf(context: TargetContext): Origins {
  return {
    text: textOriginOf(context),
    styles: context.rendering.rules.flatMap((rule) => styleOriginsOf(context, rule)),
    component: componentOf(context),
  }
}

export async function addOrigins(
  store: Store,
  code: Codebase,
  annotation: Annotation,
): Promise<Annotation> {
  const contexts = await loadTargetContexts(store, code, annotation)
  const targets = contexts.map((it) => ({ ...it.target, origins: originsOf(it) }))
  return { ...annotation, targets }
}
