/** Collects how an element was rendered, for origins and the built-in editor. Loaded when an element is inspected. */
import type { ProjectRoots } from '../../model/overlay-options.ts'
import { RENDERING_LIMITS, type Chain, type Rendering } from '../../model/annotations/rendering.ts'
import { childrenOf } from '../page/iframes.ts'
import { pageBoxOf, rectOf } from '../page/geometry.ts'
import { createChainReader, stepsOf } from './jsx-chains.ts'
import { plainPropsOf } from './props.ts'
import { styledAncestorOf } from './styled-ancestor.ts'
import { readStyles } from './styles.ts'
import { readTexts } from './texts.ts'

const FRAMES_WITH_PROPS = 4

/** Keeps only the JSX positions that are specific to a sibling of the picked element, not those that both share. */
function asSibling({ isOwn, frames }: Chain): Chain {
  return { isOwn, frames: frames.filter(({ isRoot }) => isRoot) }
}

/** Describes an element's JSX, texts, styles and siblings. Returns undefined if it has no exact source position. */
export function renderingOf(element: Element, roots: ProjectRoots): Rendering | undefined {
  const chainOf = createChainReader()
  const chain = chainOf(element)
  if (!chain.frames[0]?.source.exact) return undefined
  const siblings = element.parentElement ? childrenOf(element.parentElement) : []
  const isReached = chain.frames.some(({ reachesNode }) => reachesNode)
  const styledAncestor = isReached ? undefined : styledAncestorOf(element, chainOf)
  return {
    ...chain,
    ...(styledAncestor && { styledAncestor }),
    box: pageBoxOf(element, rectOf(element)),
    ...readTexts(element, chainOf),
    ...readStyles(element, roots, chainOf),
    props: stepsOf(element)
      .slice(0, FRAMES_WITH_PROPS)
      .map(({ fiber }) => (typeof fiber.type === 'string' ? {} : plainPropsOf(fiber))),
    siblings: siblings.slice(0, RENDERING_LIMITS.siblings).map((it) => asSibling(chainOf(it))),
  }
}
