import type { ProjectRoots } from '../../model/overlay-options.ts'
import type { Target } from '../../model/target.ts'
import { selectorFor } from '../anchor/selector.ts'
import { provenanceOf, type Stack } from '../source/frames.ts'
import { htmlOf, textOf } from './markup.ts'

export const withStack = ({ sourceStack, componentPath }: Stack): Omit<Target, 'element'> => ({
  source: sourceStack[0] ?? null,
  sourceStack,
  componentPath,
})

/** What tags alone tell, at once. */
export function inspectTagged(element: Element): Target {
  return {
    ...withStack(provenanceOf(element)),
    element: {
      tagName: element.localName,
      text: textOf(element),
      html: htmlOf(element),
      selector: selectorFor(element),
    },
  }
}

/** For an element with no tag above it. This loads more code, and may read source maps. */
async function guessSource(
  element: Element,
  roots: ProjectRoots | undefined,
): Promise<Omit<Target, 'element'>> {
  return withStack(await (await import('../source/untagged.ts')).guessStack(element, roots))
}

/** Adds what takes more code to find: a source where there is no tag, else how it was rendered. */
export async function completeTarget(
  target: Target,
  element: Element,
  roots: ProjectRoots | undefined,
): Promise<Target> {
  if (!target.source) return { ...target, ...(await guessSource(element, roots)) }
  // Only a dev server gives `roots`, and only there can a rendering be traced to the files.
  if (!roots || target.rendering || !element.isConnected) return target
  const rendering = (await import('../rendering/rendering.ts')).renderingOf(element, roots)
  return rendering ? { ...target, rendering } : target
}
