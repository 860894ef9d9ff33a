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
export async function guessSource(
  element: Element,
  roots: ProjectRoots | undefined,
): Promise<Omit<Target, 'element'>> {
  return withStack(await (await import('../source/untagged.ts')).guessStack(element, roots))
}

export async function inspect(element: Element, roots: ProjectRoots | undefined): Promise<Target> {
  if (element?.nodeType !== 1) throw new TypeError('inspect() takes a DOM element.')
  const target = inspectTagged(element)
  return target.source ? target : { ...target, ...(await guessSource(element, roots)) }
}
