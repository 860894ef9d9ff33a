import type { ProjectRoots } from '../../model/overlay-options.ts'
import type { Target } from '../../model/annotations/target.ts'
import { selectorFor } from '../page/css-selector.ts'
import { sourceStackOf, type SourceStack } from '../source/source-stack.ts'
import { htmlOf, textOf } from '../page/text-and-html.ts'

function withStack({ sourceStack, componentPath }: SourceStack): Omit<Target, 'element'> {
  return { source: sourceStack[0] ?? null, sourceStack, componentPath }
}

/** Describes an element synchronously, taking its source position only from the ids that the plugin added to JSX. */
export function inspectTagged(element: Element): Target {
  return {
    ...withStack(sourceStackOf(element)),
    element: {
      tagName: element.localName,
      text: textOf(element),
      html: htmlOf(element),
      selector: selectorFor(element),
    },
  }
}

/** Adds to a target how its texts and styles were rendered or, if its source position is unknown, a guess at it. */
export async function completeTarget(
  target: Target,
  element: Element,
  roots: ProjectRoots | undefined,
): Promise<Target> {
  if (!target.source) {
    const { guessStack } = await import('../source/guess-source.ts')
    return { ...target, ...withStack(await guessStack(element, roots)) }
  }
  // Only a dev server sets `roots`, and only there can texts and styles be traced to project files.
  if (!roots || target.rendering || !element.isConnected) return target
  const rendering = (await import('../rendering/rendering.ts')).renderingOf(element, roots)
  return rendering ? { ...target, rendering } : target
}
